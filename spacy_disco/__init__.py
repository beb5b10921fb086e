"""Discontinuous constituency parsing for spaCy."""
