"""Step 2: where it is worth parsing.

In comes a `Sentence`. Out goes a whitelist of likely labelled spans, from the dense chart of a
small grammar or from a span scorer. Read `dense.pxd` first, and then `span_scores.py`.
"""
