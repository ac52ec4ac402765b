"""Only for old pickles that name this package."""
