"""A user's own scorer, added to `extra_scorers`."""

import pickle
import threading
from dataclasses import dataclass, field

import numpy as np
import pytest
from pipeline_samples import FRONTED, PLAIN, TEXT, TREES, trees

from spacy_disco.errors import AnnotationError, ModelError
from spacy_disco.parsing.input.scores import Mixing, PhraseScores
from spacy_disco.pipeline.training import Recipe
from spacy_disco.scorers.base import Scorer


@dataclass
class Gazetteer(Scorer):
    """Is sure that these words are a phrase."""

    words: tuple[str, ...]
    label: str = "AP"
    chance: float = 1.0
    is_binding: bool = False
    needs_docs: bool = False
    mixing: Mixing = Mixing(power=1, share=0.9)  # noqa: RUF009
    calls: list = field(default_factory=list)

    def score(self, sentences):
        self.calls.append((threading.get_ident(), len(sentences)))
        for sentence in sentences:
            words = sentence.words
            if self.needs_docs:
                words = [sentence.doc[token].text for token in sentence.tokens]
            if set(self.words) <= set(words):
                phrase = self.label, tuple(map(words.index, self.words))
                yield PhraseScores.of({phrase: self.chance}, len(words))
            else:
                yield None


def with_scorers(nlp, *scorers):
    nlp.get_pipe("disco_parser").extra_scorers.extend(scorers)
    return nlp


def phrases(doc):
    return [(phrase.label, phrase.text) for phrase in doc._.constituents]


def test_it_counts_from_when_it_is_added_until_it_is_removed(configured):
    nlp = configured()
    assert trees(nlp(TEXT)) == TREES
    doc = with_scorers(nlp, Gazetteer(("fährt", "ab")))(TEXT)
    assert ("AP", "fährt ... ab") in phrases(doc) and trees(doc)[1] == TREES[1]
    assert trees(pickle.loads(pickle.dumps(nlp))(TEXT)) == trees(doc)
    nlp.get_pipe("disco_parser").extra_scorers.clear()
    assert trees(nlp(TEXT)) == TREES


def test_it_can_speak_against_a_phrase(configured):
    nlp = with_scorers(configured(), Gazetteer(("Die", "Versicherung"), "NP", chance=0))
    assert ("NP", "Die Versicherung") not in phrases(nlp(FRONTED))


def test_a_label_that_the_grammar_lacks_changes_nothing(configured):
    assert trees(with_scorers(configured(), Gazetteer(("kann", "man"), "THING"))(TEXT)) == TREES


def test_a_binding_one_gets_the_whole_of_a_long_sentence(configured):
    scorer = Gazetteer(("Der", "ab"), is_binding=True)
    assert ("AP", "Der ... ab") in phrases(with_scorers(configured(max_length=4), scorer)(PLAIN))


@pytest.mark.parametrize(
    ("scorers", "message"),
    [
        ([Gazetteer(("kann", "man"), "THING", is_binding=True)], "'THING'.* not the grammar's"),
        ([Gazetteer(("kann", "man"), "NN", is_binding=True)], "'NN'.* not the grammar's"),
        (
            [Gazetteer(words, is_binding=True) for words in (("kann", "man"), ("man", "sparen"))],
            "cross",
        ),
    ],
)
def test_a_binding_one_must_ask_for_what_is_possible(configured, scorers, message):
    with pytest.raises(AnnotationError, match=message):
        with_scorers(configured(), *scorers)(FRONTED)


@pytest.mark.parametrize("max_length", [6, 200])
def test_one_that_reads_docs_gets_a_batch_on_the_calling_thread(configured, max_length):
    scorer = Gazetteer(("kann", "man"), needs_docs=True)
    nlp = with_scorers(configured(n_threads=2, max_length=max_length), scorer)
    docs = list(nlp.pipe([TEXT, ""] * 30))
    assert all(("AP", "kann man") in phrases(doc) for doc in docs[::2])
    assert scorer.calls == [(threading.get_ident(), 90 if max_length == 6 else 60)]


def test_hints_for_only_some_pieces_of_a_sentence(configured):
    nlp = configured(max_length=6)
    functions = nlp.get_pipe("disco_parser").grammar.functions.labels

    class Hinting(Gazetteer):
        def score(self, sentences):
            for sentence, scores in zip(sentences, super().score(sentences), strict=True):
                hints = np.zeros((len(sentence.words), 2 * len(functions)), np.float32)
                hints[:, functions.index("DA")] = 1000
                yield scores and scores._replace(functions=hints)

    [tree] = with_scorers(nlp, Hinting(("Gleis", "sieben")))(PLAIN)._.trees
    assert tree.leaves[0].function != "DA" == tree.leaves[7].function


@pytest.mark.parametrize("needs_docs", [False, True])
def test_it_must_answer_for_each_sentence(configured, needs_docs):
    class Silent(Gazetteer):
        def score(self, sentences):
            return [None]

    with pytest.raises(ValueError, match=r"Silent\.score gave 1 results for 2 sentences"):
        with_scorers(configured(), Silent((), needs_docs=needs_docs))(TEXT)


def test_a_hybrid_grammar_says_that_it_takes_no_advice(gold):
    nlp = Recipe.of("de", {"preset": "hybrid"}).train(gold[:5])
    with pytest.raises(ModelError, match="cannot guide a hybrid grammar"):
        with_scorers(nlp, Gazetteer(("kann", "man")))(FRONTED)
