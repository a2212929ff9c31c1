"""`python -m gonio` is the `gonio` command."""

from .cli import main

main()
