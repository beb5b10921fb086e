"""Discontinuous constituency parsing for spaCy.

spaCy finds the `disco_parser` factory and its extensions by itself, through an entry point.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .trees import Node, Tree

if TYPE_CHECKING:
    from .drawing import render
    from .glossary import explain
    from .pipeline.matcher import ConstituentMatcher
    from .treebanks.nltk import from_nltk, to_nltk

__all__ = ["ConstituentMatcher", "Node", "Tree", "explain", "from_nltk", "render", "to_nltk"]

# spaCy imports this package in every program, so these wait until they are wanted.
_MODULES = {
    "ConstituentMatcher": "pipeline.matcher",
    "explain": "glossary",
    "from_nltk": "treebanks.nltk",
    "render": "drawing",
    "to_nltk": "treebanks.nltk",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


# A program that has spaCy but no pipeline, and only opens stored Docs, needs the extensions too.
if "spacy" in sys.modules:
    import_module(f"{__name__}.pipeline")
