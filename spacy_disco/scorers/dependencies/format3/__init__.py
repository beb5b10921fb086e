"""The scorer over dependencies that models of formats 2 and 3 store, which scores contiguous parts.

It is kept so that those parse as they did. Nothing trains one.
"""
