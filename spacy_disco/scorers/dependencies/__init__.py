"""The span scorer over a dependency parse, which is quick enough to learn on first use.

In come words with the tags, heads and relations that an earlier pipeline component gave them.
Out go `SpanScores`, like the network's. Read `scorer.py` first, and then `features.pxd`.
"""
