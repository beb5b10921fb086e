"""The setting `constraints`, which names spans that must be phrases."""

import phrase_samples
import pytest
from grammar_samples import tree
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, TEXT, TREES, trees
from spacy.tokens import Doc, Span

from spacy_disco.errors import AnnotationError
from spacy_disco.pipeline.training import Recipe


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
    with pytest.warns(UserWarning, match="'THING' is not the grammar's. Its phrases are: .*NP"):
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


@pytest.mark.filterwarnings("error::UserWarning")
def test_entities_as_constraints(configured):
    nlp = configured(constraints="ents")
    doc = nlp.make_doc(PLAIN)
    doc.ents = [Span(doc, 0, 2, "PRODUCT")]
    assert "Der Zug" in [text for _, text in phrases(nlp(doc))]


def test_a_span_that_the_grammar_cannot_derive(constrained):
    doc = with_spans(constrained, FRONTED, (1, 3, "VZ"), (1, 4, "CNP"))
    [found] = doc._.trees
    assert {("VZ", "Versicherung kann"), ("CNP", "Versicherung kann man")} <= set(phrases(doc))
    assert (found.status, found.log_prob, found.derivation) == ("full", None, [])
    copy = Doc(doc.vocab).from_bytes(doc.to_bytes())
    assert phrases(copy) == phrases(doc) and copy._.trees[0].log_prob is None


def test_the_other_spans_of_an_unconstrained_sentence_are_obeyed(constrained):
    doc = with_spans(constrained, TEXT, (9, 13), (4, 6, "NP"))
    assert doc._.trees[0].status == "unconstrained" and ("NP", "fährt heute") in phrases(doc)


def test_reparse_overrules_only_the_spans_in_its_way(constrained):
    doc = with_spans(constrained, PLAIN, (0, 2, "NP"), (4, 6, "NP"))
    parser = constrained.get_pipe("disco_parser")
    for change in ({"require": [("AP", [1, 2])]}, {"forbid": [(None, [0, 1])]}):
        found = phrase_samples.phrases(parser.reparse(doc[:], **change))
        assert ("NP", 0b110000) in found and ("NP", 0b11) not in found
