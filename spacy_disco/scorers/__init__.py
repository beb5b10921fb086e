"""Whatever has an opinion on a sentence's phrases beside the grammar.

In comes what is known of a sentence. Out go probabilities for labels over sets of words. Read
`base.py` first, and then `mixing.py`.
"""
