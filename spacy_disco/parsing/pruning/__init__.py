"""Step 2: where it is worth parsing.

In comes a `Sentence`. Out goes a whitelist of likely labelled spans, from the dense chart of a
small grammar or from a network. Read `dense.pxd` first, and then `guide.pxd`, which has all that
scorers and constraints add.
"""
