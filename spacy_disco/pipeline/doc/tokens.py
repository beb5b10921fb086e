"""Writing what the trees know to spaCy's own token attributes."""

import warnings

import numpy as np
from spacy.attrs import DEP, HEAD, TAG
from spacy.tokens import Doc

from .anchors import load_stored
from .extensions import get_dependencies

_REPLACES_PARSE = (
    "set_heads=True replaces the dependency parse that this Doc already has. The new labels are "
    "the treebank's functions, so doc.noun_chunks and patterns for the old labels may find "
    "nothing. To keep both, leave set_heads off and read doc._.dependencies."
)


def set_heads(doc: Doc) -> None:
    strings = doc.vocab.strings
    rows = [((head - i) % 2**64, strings.add(label)) for head, i, label in get_dependencies(doc)]
    arcs = np.array(rows, np.uint64)
    if doc.has_annotation("DEP") and not np.array_equal(arcs, doc.to_array([HEAD, DEP])):
        # From this one place, so that Python shows it once and not for each Doc.
        warnings.warn(_REPLACES_PARSE, stacklevel=1)
    doc.from_array([HEAD, DEP], arcs)  # type: ignore[arg-type]


def set_tags(doc: Doc) -> None:
    """Only where a token has none."""
    tags = doc.to_array(TAG)
    for anchored in load_stored(doc):
        for label, shape in zip(anchored.record["label"], anchored.record["shape"], strict=True):
            if shape >= 0 and not tags[index := anchored.tokens[shape]]:
                doc[index].tag_ = label
