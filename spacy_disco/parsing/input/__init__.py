"""Step 1: what each word can be.

In come words, and the tags that they may have been given. Out goes a `Sentence`, which has the
readings of each word: its possible tags with their probabilities. Read `readings.pyx` first.
`scores.py` has the forms in which scorers' opinions come in beside it.
"""
