"""`python -m harepro`."""

from harepro.cli import main

if __name__ == "__main__":
    main()
