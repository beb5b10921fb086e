"""Noticing a listener that was sourced without the component that it listens to.

spaCy then feeds it zeros, or the vectors of some other encoder, and it parses badly in silence.
"""

import warnings
from collections.abc import Sequence

from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Model

from .upstream import PipelineFinder


class ListenerCheck:
    def __init__(self, component: object) -> None:
        self._component = component
        self._checked: Vocab | None = None

    def check(self, model: Model | None, docs: Sequence[Doc]) -> None:
        """Once for each pipeline."""
        doc = next(filter(len, docs), None)
        if model is None or doc is None or doc.vocab is self._checked:
            return
        self._checked = doc.vocab
        listeners = [node for node in model.walk() if hasattr(node, "upstream_name")]
        if listeners and not (_has_vectors(doc) and self._came_with_its_encoder(doc.vocab)):
            warnings.warn(
                "The model of disco_parser listens to a tok2vec or transformer component, and the "
                "one that it was trained with has not run. Its trees will be bad. Source that "
                "component too, or first give the parser its own copy: "
                "source.replace_listeners('tok2vec', 'disco_parser', ['model.tok2vec']).",
                stacklevel=1,
            )

    def _came_with_its_encoder(self, vocab: Vocab) -> bool:
        """A sourced component keeps the vocabulary of the pipeline that it came from."""
        if getattr(self._component, "vocab", vocab) is vocab:
            return True
        nlp = PipelineFinder().find(self._component, vocab)
        encoders = [pipe for _, pipe in nlp.pipeline if hasattr(pipe, "listeners")] if nlp else []
        return not encoders or any(getattr(pipe, "vocab", None) is not vocab for pipe in encoders)


def _has_vectors(doc: Doc) -> bool:
    return doc.tensor.size > 0 or (doc.has_extension("trf_data") and doc._.trf_data is not None)
