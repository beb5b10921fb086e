"""The span scorer: a thinc model that says which labelled spans a sentence is likely to have.

In come Docs. Out go the `SpanScores` that prune and weigh the forest. Read `scorer.py` first.
"""
