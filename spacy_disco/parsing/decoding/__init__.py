"""Step 5: the tree to return.

In comes a `Forest` with posteriors. Out goes the `Tree` that an objective prefers, with its
probability and its best derivation. Read `objectives.pxd` first, and then `assembly.pxd`.
"""
