"""Undoing what a word processor does to TOML, while leaving quoted text as it is."""

from __future__ import annotations

import re

from ..access import plain

_ENDS = r"(?=[^\S\n]*(?:[,\]}#=.\n]|\Z))"  # what may follow a key or a value
_PIECE = re.compile(
    "|".join(
        [
            r'(?P<kept>"""(?s:\\.|[^\\])*?(?:"{3,5}|\Z)' r"|'{3}(?s:.)*?(?:'{3,5}|\Z)",
            rf""""(?:[^"\\\n]|\\.)*+"{_ENDS}|'[^'\n]*'{_ENDS})""",
            rf"""["“”„](?!["“”„]{{2}})(?P<double>(?:[^\\\n]|\\.)*?)["“”„]{_ENDS}""",
            rf"""['‘’](?!['‘’]{{2}})(?P<single>.*?)['‘’]{_ENDS}""",
            # A comment, or a quote that nothing closes, runs to the end of its line.
            r"""[#"“”„'‘’].*|\\.|[^#"“”„'‘’\\]+""",
        ]
    )
)


def straightened(text: str) -> str:
    """TOML with straight quotes around its values, and plain spaces and signs outside them."""
    return _PIECE.sub(_straight, text)


def _straight(piece: re.Match[str]) -> str:
    if piece["kept"] is not None:
        return piece[0]
    if piece["double"] is not None:
        return f'"{piece["double"]}"'
    return plain(piece[0]) if piece["single"] is None else f"'{piece['single']}'"
