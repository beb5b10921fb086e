"""Grammatical functions, such as subject and object.

In comes a tree with only categories. Out goes the same tree with a function on each node and a
head in each phrase. Read `classifier.py` first.
"""
