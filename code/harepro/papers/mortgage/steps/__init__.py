"""Which function feeds which, part by part. `__main__` puts the parts in order."""
