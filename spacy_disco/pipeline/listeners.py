"""Noticing a listener that was sourced without the component that it listens to.

spaCy then feeds it zeros, or the vectors of some other encoder, and it parses badly in silence.
"""

import warnings
from collections.abc import Sequence

import numpy as np
from spacy.language import Language
from spacy.pipeline import Tok2Vec
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Model


class ListenerCheck:
    def __init__(self, vocab: Vocab, nlp: Language | None) -> None:
        """For a component that is being added to `nlp`."""
        self._vocab = vocab
        self._encoders = (
            [pipe for _, pipe in nlp.components if isinstance(pipe, Tok2Vec)] if nlp else []
        )
        self._checked: Vocab | None = None

    def check(self, model: Model | None, docs: Sequence[Doc]) -> None:
        """Once for each pipeline."""
        doc = next(filter(len, docs), None)
        if model is None or doc is None or doc.vocab is self._checked:
            return
        self._checked = doc.vocab
        listeners = [node for node in model.walk() if hasattr(node, "upstream_name")]
        if listeners and not (_has_vectors(doc) and self._are_its_own(doc)):
            warnings.warn(
                "The model of disco_parser listens to a tok2vec or transformer component, and the "
                "one that it was trained with has not run. Its trees will be bad. Source that "
                "component too, or first give the parser its own copy: "
                "source.replace_listeners('tok2vec', 'disco_parser', ['model.tok2vec']).",
                stacklevel=1,
            )

    def _are_its_own(self, doc: Doc) -> bool:
        """A sourced component keeps the vocabulary of the pipeline that it came from."""
        if doc.vocab is self._vocab or not self._encoders:
            return True
        own = (encoder.predict([doc])[0] for encoder in self._encoders)
        return any(
            v.shape == doc.tensor.shape and np.allclose(v, doc.tensor, atol=1e-3) for v in own
        )


def _has_vectors(doc: Doc) -> bool:
    return doc.tensor.size > 0 or (doc.has_extension("trf_data") and doc._.trf_data is not None)
