"""What there is to parse: from files of text, tables, JSON records and CoNLL-U to `Passage`s.

Read `passages.py` first. `kinds.py` tells which reader a file needs.
"""
