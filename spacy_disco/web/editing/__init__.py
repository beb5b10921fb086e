"""Correcting a tree. Nothing here knows of HTTP, files or spaCy.

`draft.py` has the tree with what its editor has decided, and is the one to read first. `edits.py`
changes it by hand, and `reparsing.py` lets a parser fill in all that is not decided.
"""
