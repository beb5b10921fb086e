"""The words of a grammar.

In come the counts of words with their tags. Out goes the probability of any word, known or not,
under each tag. Read `lexicon.py` first.
"""
