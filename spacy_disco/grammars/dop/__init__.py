"""Data-Oriented Parsing: grammars whose rules are whole fragments of trees.

In comes a treebank as arrays of productions. Out go its recurring fragments with their weights,
Goodman's reduction of all its fragments, or a listing for people. Read `fragments.py` first, and
then `recurring.pyx`.
"""
