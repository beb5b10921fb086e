"""Running a job over many files: resumably, on this machine or on a Ray cluster.

A result is written atomically and depends only on its input, so a file may be done again at any
time. That is all that recovery needs, whether one worker dies or the whole job.
"""
