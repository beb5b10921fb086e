"""Trees on a Doc.

In comes a `Tree` for each sentence, which is stored in `doc.user_data` as plain values. Out go the
extensions under `._`, which need no model. Read `anchors.py` first, and then `extensions.py`.
"""
