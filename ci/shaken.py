"""Runs harepro twice, the second time with the last bits of another host, and demands the same checksums.

shaken.py [ARGUMENTS OF harepro run]    for example: pir --profile full --set risk_aversion=3

In the shaken run the C library, BLAS and every routine that some compiler fuses round otherwise, and numpy's own
vector routines are off. Each rounded value must also move by no more than its stated noise and, unless parameters were
changed, keep a safe margin from a rounding boundary.
Needs Linux on x86-64, a C compiler and nm.
"""

import sys

from trials import run_script

from harepro.guard.shaken import is_unmoved


def main() -> bool:
    if {"-h", "--help"} & set(sys.argv):
        print(__doc__)
        return True
    unmoved = is_unmoved(sys.argv[1:])
    print("Portable." if unmoved else "FAILED: `make lint` says what to use instead, and so does docs/bit-identity.md.")
    return unmoved


if __name__ == "__main__":
    run_script(main)
