"""Step 4: how likely each parse is.

In comes a `Forest`. Out goes the posterior of each of its edges under a finer model: fragments,
Goodman's reduction, or the tree side of a hybrid grammar. Read `model.pxd` first.
"""
