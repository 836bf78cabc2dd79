"""`python -m fondsgraph`."""

from fondsgraph.cli import main

if __name__ == "__main__":
    main()
