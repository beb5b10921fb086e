"""Discontinuous trees, reversible transforms, heads and dependencies."""

from .node import Node
from .tree import ROOT, Tree

__all__ = ["ROOT", "Node", "Tree"]
