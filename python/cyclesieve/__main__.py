"""`python -m cyclesieve`."""

from cyclesieve._cli import main

if __name__ == "__main__":
    main()
