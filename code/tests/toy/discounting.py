from harepro.support.compilation import kernel


@kernel
def discount(value, rate):
    return value / (1 + rate)
