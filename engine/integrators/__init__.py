"""Transport methods, one a file."""
