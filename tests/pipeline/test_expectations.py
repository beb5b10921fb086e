"""What a spaCy user takes for granted of a component."""

import shutil
import sys
from pathlib import Path

import pytest
import spacy
from grammar_samples import tree
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, TEXT, TREES, trees
from spacy.tokens import Doc, Span
from starter_samples import TREEBANKS

from spacy_disco.errors import AnnotationError, SettingsError
from spacy_disco.pipeline.corpus import blank
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.pipeline.training import Recipe
from spacy_disco.treebanks import read_treebank

RELEASED = Path(__file__).parents[1] / "released" / "format-2"


def search_of(nlp):
    return nlp.get_pipe("disco_parser").parser.settings


def loaded(folder, **settings):
    return spacy.load(folder, config={"components": {"disco_parser": settings}})


@pytest.mark.parametrize(
    ("key", "old", "new"), [("threshold", 0.1, 1e-4), ("n_best", 3, 1), ("max_length", 50, 200)]
)
def test_the_later_word_wins(model, tmp_path, key, old, new):
    spellings = [lambda value: {key: value}, lambda value: {"search": {key: value}}]
    for number, saved in enumerate(spellings):
        nlp = spacy.blank("de")
        nlp.add_pipe("disco_parser", config={"grammar": str(model), **saved(old)})
        nlp.to_disk(folder := tmp_path / str(number))
        assert getattr(search_of(spacy.load(folder)), key) == old
        changed = [loaded(folder, **given(new)) for given in spellings]
        for nlp in (*changed, load_pipeline(folder, {key: new})):
            nlp.to_disk(tmp_path / "again")
            assert getattr(search_of(nlp), key) == new
            assert getattr(search_of(spacy.load(tmp_path / "again")), key) == new


def test_so_does_another_grammar(model, gold, tmp_path):
    Recipe.of("de", ["preset=plcfrs"]).train(gold[:3]).to_disk(tmp_path)
    parser = loaded(model, grammar=str(tmp_path)).get_pipe("disco_parser")
    assert parser.grammar.settings.preset == "plcfrs"


def longest(nlp):
    return nlp.get_pipe("disco_parser").parser.pieces(["a"] * 5000)[0].stop


@pytest.mark.filterwarnings("ignore:.W094")
def test_max_length_means_what_it_says(gold, model, tmp_path):
    Recipe.of("de", ["preset=hybrid", "partitioning=right-branching"]).train(gold[:3]).to_disk(
        tmp_path
    )
    found = [longest(loaded(tmp_path, max_length=n)) for n in (None, 200, 1000)]
    assert found == [2000, 200, 1000]
    with pytest.raises(SettingsError, match="Only a finite-state grammar"):
        loaded(model, max_length=1000)(FRONTED)

    old = spacy.load(RELEASED / "finite-state")
    shutil.rmtree(tmp_path)
    old.to_disk(tmp_path)
    assert longest(old) == longest(spacy.load(tmp_path)) == 2000
    assert longest(load_pipeline(RELEASED / "finite-state", {"max_length": 200})) == 200


def test_predict_leaves_the_doc_alone(nlp):
    doc, parser = nlp.make_doc(TEXT), nlp.get_pipe("disco_parser")
    before, predictions = doc.to_bytes(), parser.predict([doc])
    assert doc.to_bytes() == before
    parser.set_annotations([doc], predictions)
    assert trees(doc) == TREES == [str(sentence._.tree) for sentence in doc.sents]


def test_opening_quotes():
    nlp = Recipe.of("en", []).train(read_treebank(TREEBANKS["en"]))
    for text in ("“We won,” she said.", '"We won," she said.', "‘We won,’ she said."):
        [found] = nlp(text)._.trees
        assert (found.tags[0], found.tags[4], found.words[0]) == ("``", "''", text[0])


def test_benepars_loop_over_a_blank_sentence(model):
    nlp = spacy.load(model)
    nlp.add_pipe("sentencizer", first=True)
    _, blank_line = nlp(FRONTED + "\n").sents
    assert (blank_line._.parse_string, blank_line._.labels, blank_line._.parent) == ("", (), None)
    assert [*blank_line._.constituents, *blank_line._.children] == []


def test_benepars_names_can_be_left_free(python):
    program = """
import spacy
from spacy.tokens import Span
spacy.blank("de").add_pipe("disco_parser", config={"benepar_names": False})
print(Span.has_extension("labels"), Span.has_extension("tree"))
"""
    assert python(program) == ["False True"]


def test_set_tags_fills_only_the_empty_ones(configured):
    nlp = configured(set_tags=True)
    doc = nlp.make_doc(FRONTED.replace(" man", "\n man"))
    doc[0].tag_ = "mine"
    assert [t.tag_ for t in nlp(doc)] == ["mine", "NN", "VMFIN", "", "PIS", "VVINF", "$."]


def test_a_language_whose_tokenizer_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "sudachipy", None)
    with pytest.raises(SettingsError, match=r"'ja' needs another package.*SudachiPy"):
        blank("ja")
    with pytest.raises(SettingsError, match="has no language 'zzz'"):
        blank("zzz")


def with_spans(nlp, text, *spans):
    doc = nlp.make_doc(text)
    doc.spans["known"] = [Span(doc, *span) for span in spans]
    return nlp(doc)


@pytest.fixture(scope="module")
def constrained(configured):
    return configured(constraints="known")


def phrases(doc):
    return [(phrase.label, phrase.text) for phrase in doc._.constituents]


def test_constraints(constrained):
    assert trees(constrained(TEXT)) == TREES
    text = f"{FRONTED} " + PLAIN.replace(" nach", "\n nach")
    doc = with_spans(constrained, text, (0, 2, "NP"), (6, 9, "THING"))
    assert ("NP", "Der Zug") in phrases(doc) and ("NP", "Der Zug") not in phrases(constrained(text))
    assert [tree.status for tree in doc._.trees] == ["full", "full"]
    assert trees(doc)[0] == FRONTED_TREE


def test_a_span_over_the_sentence_fixes_the_top_label():
    clause = tree("(ROOT (S (n 0=Time) (VP (v 1=flies))) (PUNCT 2=.))")
    nlp = Recipe.of("xx", ["constraints=known"]).train(
        [clause] * 200 + [tree("(ROOT (NP (n 0=Time) (n 1=flies)) (PUNCT 2=.))")]
    )
    assert phrases(nlp("Time flies."))[0][0] == "S"
    assert phrases(with_spans(nlp, "Time flies.", (0, 3, "NP"))) == [("NP", "Time flies")]


def test_constraints_that_cannot_be_met(constrained):
    with pytest.raises(
        AnnotationError, match=r"'Die Versicherung' .* 'Versicherung kann' .* cross"
    ):
        with_spans(constrained, FRONTED, (0, 2), (1, 3))
    across = with_spans(constrained, TEXT, (9, 13))
    assert [tree.status for tree in across._.trees] == ["unconstrained"] * 2
    impossible = with_spans(constrained, FRONTED, (0, 1, "ART"), (0, 1, "NN"))
    assert (impossible._.trees[0].status, trees(impossible)) == ("unconstrained", [FRONTED_TREE])


def test_entities_as_constraints(configured):
    nlp = configured(constraints="ents")
    doc = nlp.make_doc(PLAIN)
    doc.ents = [Span(doc, 0, 2, "PRODUCT")]
    assert "Der Zug" in [text for _, text in phrases(nlp(doc))]


def test_merging_components_after_it(english_pipeline):
    nlp = spacy.load(english_pipeline)
    nlp.add_pipe("disco_parser", config={"dependencies": "ignore"})
    nlp.add_pipe("merge_entities"), nlp.add_pipe("merge_noun_chunks")
    with pytest.warns(UserWarning, match="starter"):
        doc = nlp("The old mayor of New York bought a big house.")
    for copy in (doc, Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        assert copy._.trees[0].words == [token.text for token in doc]
        assert copy[2]._.constituent.text == "New York"
