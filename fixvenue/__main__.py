"""`python -m fixvenue`."""

from fixvenue.cli import main

if __name__ == "__main__":
    main()
