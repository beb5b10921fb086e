"""The scorer over a dependency parse.

In come words with the tags, heads and relations that an earlier pipeline component gave them. Out
go `PhraseScores`, with hints at the functions. Read `candidates.pxd` first, and then `model.py`.
"""
