"""Grammars as text, for other parsers and for people who write their own.

In comes a `Grammar` and out goes a folder of text files, or the reverse. Read `exporting.py` first,
and then `importing.py`.
"""

from .exporting import export_grammar
from .importing import import_grammar

__all__ = ["export_grammar", "import_grammar"]
