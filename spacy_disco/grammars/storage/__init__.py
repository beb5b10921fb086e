"""The model file.

In comes a `Grammar` and out go bytes, or the reverse, with every value checked that compiled code
will trust. Read `storage.py` first.
"""
