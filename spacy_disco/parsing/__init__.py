"""The engine. In come words, and perhaps tags and scores; out goes a `Tree`.

A sentence passes through `input`, `pruning`, `chart`, `models` and `decoding`, in that order, and
then gets its grammatical functions. Read `parser.py` first, and then `cascade.pyx`, which runs the
steps. `stages.py` builds their tables.
"""
