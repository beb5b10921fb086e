"""Phrases behave like Spans."""

import warnings

import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, TEXT, trees
from spacy.tokens import Doc

from spacy_disco.drawing import render
from spacy_disco.errors import AnnotationError
from spacy_disco.pipeline.corpus import tree_to_doc
from spacy_disco.treebanks.formats import READERS
from spacy_disco.treebanks.formats.building import Text


def doc_of(brackets):
    [tree] = READERS["discbracket"](Text("sample", [brackets + "\n"]))
    return tree_to_doc(spacy.blank("xx").vocab, tree)


def test_offsets_length_and_sentence(nlp):
    doc = nlp(TEXT)
    _, verb_phrase, noun_phrase = doc._.constituents[-3:]
    assert doc.text[noun_phrase.start_char : noun_phrase.end_char] == "Die Versicherung"
    assert doc.text[verb_phrase.start_char : verb_phrase.end_char] == FRONTED[:-1]
    assert (len(noun_phrase), len(verb_phrase)) == (2, 3)
    assert verb_phrase.sent == list(doc.sents)[1]
    assert all(doc._.constituents)


def test_white_space_is_not_counted(nlp):
    doc = nlp("\n Die  Versicherung kann man sparen.\n")
    phrase = doc._.constituents[-1]
    assert (len(phrase), phrase.start_char, phrase.end_char) == (2, 2, 19)
    assert phrase.sent == phrase.head.sent


def test_the_sentence_of_a_doc_without_boundaries(nlp):
    doc = nlp.make_doc(f"Ja. {FRONTED}")
    doc[2:]._.tree = nlp(FRONTED)._.trees[0]
    assert doc[2]._.constituent.sent.text == FRONTED


def test_parse_string_has_the_words_in_order(nlp):
    noun_phrase = "(NP (ART Die) (NN Versicherung))"
    assert [phrase.parse_string for phrase in nlp(FRONTED)._.constituents] == [
        f"(S {noun_phrase} (VMFIN kann) (PIS man) (VP (VVINF sparen)))",
        f"(VP {noun_phrase} (VVINF sparen))",
        noun_phrase,
    ]


def test_parse_string_in_english():
    doc = doc_of(
        "(NP (NP (NN 0=[cake])) (SBAR (S (VP (WHNP (WDT 1=that)) (VBD 3=baked)) (NP (PRP 2=I)))))"
    )
    whole, _, _, clause, *_ = doc._.constituents
    assert whole.parse_string == (
        "(NP (NP (NN -LSB-cake-RSB-)) (SBAR (WHNP (WDT that)) (S (NP (PRP I)) (VP (VBD baked)))))"
    )
    assert clause.parse_string == "(S (WHNP (WDT that)) (NP (PRP I)) (VP (VBD baked)))"


def drawn(source):
    return [line.split() for line in render(source, "text").splitlines()]


def test_render_draws_one_phrase(nlp):
    doc = nlp(TEXT)
    _, verb_phrase, noun_phrase = doc._.constituents[-3:]
    assert drawn(noun_phrase)[-2:] == [["ART", "NN"], ["Die", "Versicherung"]]
    assert drawn(verb_phrase)[-2] == ["ART", "NN", "gap", "VVINF"]
    assert drawn(verb_phrase)[-1] == ["Die", "Versicherung", "...", "sparen"]
    assert drawn(doc[11:13]) == drawn(noun_phrase)
    assert trees(doc)[1] == FRONTED_TREE
    with pytest.raises(AnnotationError, match="not a sentence"):
        render(doc[12:14])


@pytest.mark.parametrize("style", ["svg", "html", "text", "tikz"])
def test_phrases_take_every_option(nlp, style):
    options = dict.fromkeys(["functions", "heads", "confidence", "fragments"], True)
    drawing = render(nlp(FRONTED)._.constituents[1:], style, options=options)
    assert drawing.count("Versicherung") >= 2 and "kann" not in drawing


def test_set_heads_warns_when_it_replaces_a_parse(configured):
    nlp = configured(set_heads=True, dependencies="ignore")
    words = ["Die", "Versicherung", "kann", "man", "sparen", "."]
    parsed = Doc(nlp.vocab, words, heads=[2] * 6, deps=["x", "x", "ROOT", "x", "x", "x"])
    with pytest.warns(UserWarning, match="noun_chunks"):
        [doc] = nlp.pipe([parsed])
    assert doc[1].dep_ == "OA"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        nlp(nlp(FRONTED))  # First there is no parse, and then the same.


def test_a_sentence_as_a_doc_with_only_its_own_tree(nlp):
    sentence = list(nlp(TEXT).sents)[1]
    part = sentence.as_doc()
    part[:]._.tree = sentence._.tree
    assert (trees(part), len(part.user_data)) == ([FRONTED_TREE], 1)
