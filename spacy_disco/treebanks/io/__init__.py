"""Files, archives and encodings.

In come the names of sources. Out go their trees, and back again to files. Read `reading.py` first.
"""
