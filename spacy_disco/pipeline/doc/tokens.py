"""Writing what the trees know to spaCy's own token attributes."""

import numpy as np
from spacy.attrs import DEP, HEAD, TAG
from spacy.tokens import Doc

from .anchors import load_stored
from .extensions import get_dependencies


def set_heads(doc: Doc) -> None:
    strings = doc.vocab.strings
    rows = [((head - i) % 2**64, strings.add(label)) for head, i, label in get_dependencies(doc)]
    doc.from_array([HEAD, DEP], np.array(rows, np.uint64))  # type: ignore[arg-type]


def set_tags(doc: Doc) -> None:
    """Only where a token has none."""
    tags = doc.to_array(TAG)
    for anchored in load_stored(doc):
        for label, shape in zip(anchored.record["label"], anchored.record["shape"], strict=True):
            if shape >= 0 and not tags[index := anchored.tokens[shape]]:
                doc[index].tag_ = label
