"""The treebanks that we know by name: where they are, and how they are split.

In comes a name. Out go the trees of its train, dev or test part. Read `known.py` first.
"""
