"""What is read from a Doc before it is parsed.

In comes a Doc. Out goes the `Evidence` for each of its sentences. Read `evidence.py` first.
"""
