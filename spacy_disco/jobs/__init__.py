"""What the commands do with files, above all parsing many of them. Read `parsing.py` first.

A job is resumable, on this machine or on a Ray cluster. A result is written atomically and depends
only on its input, so a file may be done again at any time. That is all that recovery needs,
whether one worker dies or the whole job.
"""
