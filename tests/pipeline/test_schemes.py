"""Which schemes of dependencies are known, and when another one is learned."""

import warnings

import pytest
import spacy
from pipeline_samples import FRONTED, PLAIN, TEXT
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_disco.grammars.storage.container import unseal
from spacy_disco.pipeline import schemes
from spacy_disco.pipeline.corpus import sentence_doc, tree_to_doc
from spacy_disco.pipeline.starters import starter_model
from spacy_disco.pipeline.training import Recipe

pytestmark = pytest.mark.filterwarnings("error:disco_parser")


class Neighbours:
    """A dependency parser with a scheme of its own, which counts the Docs that it sees."""

    labels = ("ROOT", "next", "last", "punct")

    def __init__(self):
        self.n_docs = 0

    def __call__(self, doc):
        self.n_docs += 1
        for token in doc:
            token.head = doc[max(token.i - 1, 0)]
            token.dep_ = "punct" if token.is_punct else "next" if token.i else "ROOT"
        return doc


@Language.factory("neighbours", assigns=["token.dep", "token.head"])
def make_neighbours(nlp, name):
    return Neighbours()


@pytest.fixture(autouse=True)
def short_starter(monkeypatch, gold):
    """Fewer trees are quicker to learn from. The schemes are matched as ever."""
    monkeypatch.setattr(schemes, "starter_trees", lambda lang: gold[:60])


@pytest.fixture
def upstream():
    nlp = spacy.blank("de")
    nlp.add_pipe("neighbours")
    return nlp


def n_seen(nlp):
    return nlp.get_pipe("neighbours").n_docs


def n_schemes(nlp):
    return len(unseal(nlp.get_pipe("disco_parser").to_bytes(), "").get("dependencies", ()))


def confidences(doc):
    return [(c.label, c.text, c.confidence) for c in doc._.constituents]


def reads_dependencies(nlp):
    """Whether they make any difference."""
    words, parser = [token.text for token in nlp.make_doc(PLAIN)], nlp.get_pipe("disco_parser")
    behind = nlp(sentence_doc(nlp.vocab, words))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*only a demonstration")
        return confidences(behind) != confidences(parser(sentence_doc(nlp.vocab, words)))


@pytest.mark.parametrize("pipeline", ["english_pipeline", "german_pipeline"])
def test_the_starters_know_spacys_relations(request, pipeline):
    meta = spacy.info(request.getfixturevalue(pipeline), silent=True)
    [known] = starter_model(meta["lang"]).dependency_models
    assert known.relations >= set(meta["labels"]["parser"])


def test_the_dutch_starter_knows_universal_dependencies():
    nlp = spacy.blank("nl")
    nlp.add_pipe("disco_parser")
    doc = Doc(
        nlp.vocab,
        ["De", "man", "slaapt", "in", "de", "tuin", "."],
        tags=["LID|bep", "N|soort", "WW|pv", "VZ|init", "LID|bep", "N|soort", "LET"],
        heads=[1, 2, 2, 5, 5, 2, 2],
        deps=["det", "nsubj", "ROOT", "case", "det", "obl", "punct"],
    )
    assert {"De man", "in de tuin"} <= {c.text for c in nlp(doc)._.constituents}


def test_add_pipe_learns_another_scheme_and_says_so(upstream):
    with pytest.warns(UserWarning, match="runs the components.* 60 sentences") as caught:
        upstream.add_pipe("disco_parser")
    assert (len(caught), n_seen(upstream), n_schemes(upstream)) == (1, 60, 2)
    assert reads_dependencies(upstream) and n_seen(upstream) == 61
    assert len(starter_model("de").dependency_models) == 1


def test_a_short_doc_is_read_by_the_scheme_that_was_learned_for_it(upstream):
    with pytest.warns(UserWarning, match="runs the components"):
        parser = upstream.add_pipe("disco_parser")
    model = parser._parser_model
    assert "next" in schemes.model_for(["ROOT", "next", "punct"], model, "de").relations


def test_a_saved_pipeline_does_not_learn_it_again(tmp_path):
    nlp = spacy.blank("de")
    parser = nlp.add_pipe("parser")
    parser.add_label("next"), parser.add_label("last")
    nlp.initialize()
    with pytest.warns(UserWarning, match="runs the components"):
        nlp.add_pipe("disco_parser")
    nlp.to_disk(tmp_path)
    copy = spacy.load(tmp_path)
    assert n_schemes(copy) == 2 and confidences(copy(TEXT)) == confidences(nlp(TEXT))


def test_ignore_learns_nothing(upstream):
    upstream.add_pipe("disco_parser", config={"dependencies": "ignore"})
    assert (n_seen(upstream), n_schemes(upstream)) == (0, 1)


@pytest.mark.parametrize("is_trained", [False, True])
def test_a_scheme_that_comes_later_is_ignored_with_one_warning(model, is_trained):
    nlp = spacy.load(model) if is_trained else spacy.blank("de")
    parser = nlp.get_pipe("disco_parser") if is_trained else nlp.add_pipe("disco_parser")
    nlp.add_pipe("neighbours", first=True)
    before = parser.to_bytes()
    with pytest.warns(UserWarning, match=r"does not know \(next\).*learn_dependencies") as caught:
        docs = [nlp(PLAIN), *nlp.pipe([FRONTED, PLAIN])]
    assert len(caught) == 1 and all(doc._.trees for doc in docs)
    assert n_seen(nlp) == 3 and parser.to_bytes() == before
    assert not reads_dependencies(nlp)


def test_pipe_does_not_lose_the_warning_where_warnings_are_errors(configured):
    nlp = configured()
    nlp.add_pipe("neighbours", first=True)
    with pytest.raises(UserWarning, match="does not know"):
        list(nlp.pipe([PLAIN, FRONTED]))


def test_learn_dependencies(upstream, model, gold):
    parser = upstream.add_pipe("disco_parser", source=spacy.load(model))
    assert n_seen(upstream) == 0
    assert parser.learn_dependencies(upstream, gold[:40])
    assert n_seen(upstream) == 40 and reads_dependencies(upstream)


def test_it_says_if_there_are_none_to_learn(configured, gold):
    nlp = configured()
    assert not nlp.get_pipe("disco_parser").learn_dependencies(nlp, gold[:5])
    assert n_schemes(nlp) == 0


@pytest.mark.parametrize("is_frozen", [False, True])
def test_initialize_learns_only_from_a_frozen_parser(gold, is_frozen):
    nlp = spacy.blank("de")
    nlp.add_pipe("disco_parser")
    nlp.add_pipe("neighbours", first=True)
    nlp.config["training"]["frozen_components"] = ["neighbours"] * is_frozen
    docs = [tree_to_doc(nlp.vocab, tree) for tree in gold[:40]]
    nlp.initialize(lambda: [Example(doc, doc) for doc in docs])
    assert (n_seen(nlp), n_schemes(nlp)) == ((40, 1) if is_frozen else (0, 0))


def test_behind_learns_from_the_treebank_alone(upstream, gold, tmp_path):
    upstream.to_disk(tmp_path)
    nlp = Recipe.of(None, [], tmp_path).train(gold[:40])
    assert (n_seen(nlp), n_schemes(nlp)) == (40, 1) and reads_dependencies(nlp)


def test_a_component_that_cannot_run_on_the_starter(upstream):
    Language.component("needs_id", func=lambda doc: doc.user_data["id"] and doc)
    upstream.add_pipe("needs_id", first=True)
    with pytest.warns(UserWarning) as caught:
        upstream.add_pipe("disco_parser")
        doc = upstream(Doc(upstream.vocab, ["Wir", "gehen", "heim"], user_data={"id": 1}))
    assert "KeyError('id')" in str(caught[1].message) and doc._.trees
