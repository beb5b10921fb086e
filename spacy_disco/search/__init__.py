"""Finding nodes in trees, by a pattern in the style of Tregex or by a fragment."""

from .patterns import Match, Pattern

__all__ = ["Match", "Pattern"]
