"""What the labels of a treebank mean: its heads, its punctuation and its traces.

In come trees. Out goes the `Scheme` that they follow. Read `labels.py` first.
"""
