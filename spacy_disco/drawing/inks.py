"""The colours of a drawing."""

from typing import NamedTuple


class Ink(NamedTuple):
    name: str
    light: str
    """On light paper."""
    dark: str
    """On dark paper."""
    ansi: int | None = None
    """In a terminal, if it differs from ordinary text there."""


PAPER = Ink("paper", "#ffffff", "#0d1117")
TEXT = Ink("text", "#1f2328", "#e6edf3")
FAINT = Ink("faint", "#636c76", "#9198a1")

BLUE = Ink("blue", "#0b62c4", "#6cb6ff", 34)
ORANGE = Ink("orange", "#b35900", "#f5a742", 33)
GREEN = Ink("green", "#1a7f37", "#57c770", 32)
PURPLE = Ink("purple", "#8646d6", "#c79bff", 35)
TEAL = Ink("teal", "#087b86", "#45cfd6", 36)
RED = Ink("red", "#cf222e", "#ff7b72", 31)

FRAGMENT_INKS = BLUE, ORANGE, GREEN, PURPLE, TEAL, RED
