"""Text from a user's file, on its way out."""

import re


def printable(text: str) -> str:
    """Replace the characters that act on a terminal, or that no document can hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "?", text)
