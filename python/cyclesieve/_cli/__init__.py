"""The command line. It imports numpy only once a command runs, so that `--help` answers at once."""
