"""A quick guess at where phrases start and end, which helps to prune and decides no tree itself.

In come the transformed trees. Out goes a small table of weights. Read `model.py` first.
"""
