"""Discontinuous trees, reversible transforms, heads and dependencies."""

from .tree import ROOT, Node, Tree

__all__ = ["ROOT", "Node", "Tree"]
