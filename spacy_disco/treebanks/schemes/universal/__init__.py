"""The scheme `universal`: phrases projected from Universal Dependencies (UD).

In come a sentence's words with their heads and relations. Out goes a tree with the Penn Treebank's
labels. Read `rules.py` first.
"""
