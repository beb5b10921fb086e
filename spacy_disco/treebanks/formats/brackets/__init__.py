"""Penn brackets in their many dialects, and discbracket.

`passages.py` cuts a file into trees, `nesting.py` parses each, and `bracket.py` makes a `Tree` of
that by what `dialects.py` says. Read them in that order.
"""
