"""From trees to weighted rules.

In come the trees of a treebank and `GrammarSettings`. Out goes a `Grammar`, which has all that
parsing needs. Read `grammar.py` first, and then `presets.py`.
"""

from importlib.util import find_spec

if find_spec("spacy_disco._util.cython_runtime") is None:
    raise ImportError(
        f"The compiled modules of spacy-disco are missing from {__path__[0]}. Python started in a "
        "checkout imports the checkout: run `pip install -e .` there, or start it elsewhere."
    )
