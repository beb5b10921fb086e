"""Helpers that know nothing of trees: settings, atomic writes, progress, tables and threads.

Nothing here is public. Each file stands alone.
"""
