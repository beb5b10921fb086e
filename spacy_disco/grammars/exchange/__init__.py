"""Grammars as text, for other parsers and for people who write their own."""

from .exporting import export_grammar
from .importing import import_grammar

__all__ = ["export_grammar", "import_grammar"]
