"""Training without a spaCy config, as `spacy-disco train` does it.

In come trees and settings. Out goes a pipeline. Read `recipe.py` first, and `teacher.py` for
learning from plain text.
"""

from .recipe import Recipe

__all__ = ["Recipe"]
