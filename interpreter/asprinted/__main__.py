"""`python -m asprinted`."""

from asprinted.cli.main import main

if __name__ == "__main__":
    main()
