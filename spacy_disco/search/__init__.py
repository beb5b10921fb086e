"""Finding nodes in trees, by a pattern in the native syntax or in Tregex's, or by a fragment."""

from .patterns import Match, Pattern

__all__ = ["Match", "Pattern"]
