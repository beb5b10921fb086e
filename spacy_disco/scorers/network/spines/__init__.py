"""The network's second view of a tree, in which a gap is nothing special.

A word's *spine* is the phrases that it heads, the largest first. Every other word of those hangs,
by an *arc*, from one *level* of the spine. An arc is the same decision whether or not it crosses
another, so a small treebank has far more to teach of gaps here than it has to a scorer of spans.

`targets.py` reads spines and arcs off a tree, `layer.py` scores them, and `sampling.pyx` turns the
scores into probabilities for whole phrases.
"""
