"""Showing text that came from a user."""

import unicodedata

# Controls, surrogates, unassigned code points and line separators; then the marks that reorder text.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Cn", "Zl", "Zp"}
_UNSAFE_DIRECTIONS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(value: object) -> str:
    """`str(value)` on one line, with whatever a terminal or an XML parser acts on written as an escape."""
    text = str(value)
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    unsafe = (
        unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _UNSAFE_DIRECTIONS
    )
    return character.encode("unicode_escape").decode() if unsafe else character
