"""``python -m ddisk``."""

from ._cli import main

main()
