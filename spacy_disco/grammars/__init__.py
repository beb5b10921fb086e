"""From trees to weighted rules."""

from importlib.util import find_spec

if find_spec(f"{__name__}.recurring") is None:
    raise ImportError(
        f"The compiled modules of spacy-disco are missing from {__path__[0]}. Python started in a "
        "checkout imports the checkout: run `pip install -e .` there, or start it elsewhere."
    )
