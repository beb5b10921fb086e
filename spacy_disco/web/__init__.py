"""The workbench: a server for one person, and its page in `static/`. It needs the extra `web`.

`workbench.py` has the state, and is the one to read first. `routes/` has a file for each screen,
behind the checks of `guards.py`. The page only shows and selects: `pictures.py` lays out its trees,
and `editing/` changes them.
"""
