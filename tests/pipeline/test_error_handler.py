"""Under an error handler, a bad Doc costs only itself."""

import pytest
from pipeline_samples import FRONTED, TEXT, TREES, trees
from spacy.tokens import Span

from spacy_disco.errors import AnnotationError
from spacy_disco.scorers.base import Scorer

BAD = (0, 70, 99)


class Watcher(Scorer):
    """Fails while the trees are chosen, and notes whether a sentence came with tags."""

    def __init__(self):
        self.has_seen_tags = False

    def score(self, sentences):
        for sentence in sentences:
            self.has_seen_tags |= sentence.tags is not None
            if "kaputt" in sentence.words:
                raise RuntimeError("kaputt")
            yield None


def crossing(nlp):
    doc = nlp.make_doc(FRONTED)
    doc.spans["known"] = [Span(doc, 0, 2), Span(doc, 1, 3)]
    return doc


def handled(nlp):
    heard = []
    nlp.set_error_handler(lambda name, component, docs, error: heard.append((docs, type(error))))
    return heard


@pytest.mark.parametrize("n_threads", [1, 2])
@pytest.mark.parametrize("error", [AnnotationError, RuntimeError])
def test_the_other_docs_of_its_batch_get_their_trees(configured, n_threads, error):
    nlp = configured(constraints="known", n_threads=n_threads)
    nlp.get_pipe("disco_parser").extra_scorers.append(Watcher())
    docs, heard = [nlp.make_doc(TEXT) for _ in range(100)], handled(nlp)
    for place in BAD:
        docs[place] = crossing(nlp) if error is AnnotationError else nlp.make_doc("Alles kaputt.")
    parsed = list(nlp.pipe(docs, batch_size=50))
    assert parsed == [doc for place, doc in enumerate(docs) if place not in BAD]
    assert all(trees(doc) == TREES for doc in parsed)
    assert heard == [([docs[place]], error) for place in BAD]


def test_a_doc_is_not_parsed_again_with_the_tags_that_it_was_just_given(configured):
    nlp, watcher = configured(constraints="known", set_tags=True), Watcher()
    nlp.get_pipe("disco_parser").extra_scorers.append(watcher)
    heard = handled(nlp)
    parsed = list(nlp.pipe([*[TEXT] * 60, crossing(nlp)]))
    assert (len(parsed), len(heard), watcher.has_seen_tags) == (60, 1, False)


def test_a_call_hands_the_bad_doc_back(configured):
    nlp = configured(constraints="known")
    doc, heard = crossing(nlp), handled(nlp)
    assert nlp(doc) is doc and heard == [([doc], AnnotationError)]


def test_without_a_handler_the_error_is_raised(configured):
    nlp = configured(constraints="known")
    with pytest.raises(AnnotationError, match="cross"):
        list(nlp.pipe([TEXT, crossing(nlp), TEXT]))
