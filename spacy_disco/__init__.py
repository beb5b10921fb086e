"""Discontinuous constituency parsing for spaCy.

spaCy finds the `disco_parser` factory and its extensions by itself, through an entry point.
"""

import sys
from importlib import import_module

from .trees import Node, Tree

__all__ = ["Node", "Tree"]

# A program that has spaCy but no pipeline, and only opens stored Docs, needs the extensions too.
if "spacy" in sys.modules:
    import_module(f"{__name__}.pipeline")
