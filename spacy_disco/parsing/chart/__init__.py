"""Step 3: all the parses that the whitelist allows.

In come a `Sentence` and a whitelist. Out goes a packed `Forest`, pruned once more by its own
posteriors. Read `forest.pxd` first, and then `agenda.pxd`.
"""
