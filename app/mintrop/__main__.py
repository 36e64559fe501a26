"""`python -m mintrop` is the `mintrop` command."""

from mintrop.cli import main

main()
