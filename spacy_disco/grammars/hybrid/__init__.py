"""Hybrid grammars (Nederhof and Vogler 2014): an LCFRS parses, and an sDCP builds the tree.

In come trees. Out go the rules of the LCFRS, each with the program that builds its part of the
tree. Read `learning.py` first.
"""
