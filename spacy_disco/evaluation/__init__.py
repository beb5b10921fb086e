"""Scores of parsed trees against gold trees: brackets, tags and dependencies."""

from .matches import Matches
from .scoring import Evaluation, evaluate

__all__ = ["Evaluation", "Matches", "evaluate"]
