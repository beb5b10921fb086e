"""Finding nodes in trees, by a pattern in the style of tgrep or by a fragment."""

from .patterns import Pattern

__all__ = ["Pattern"]
