"""The extensions that have benepar's names."""

import pytest
import spacy
from pipeline_samples import FRONTED

from spacy_disco import to_nltk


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


def test_to_nltk_has_the_punctuation_where_parse_string_has_it(nlp):
    pytest.importorskip("nltk")
    [sentence] = nlp("Die Versicherung kann man sparen.").sents
    before = str(sentence._.tree)
    [top] = to_nltk(sentence._.tree, words=True, continuous=True)
    assert top.pformat(margin=1000) == sentence._.parse_string
    assert top[-1].leaves() == ["."]
    assert str(sentence._.tree) == before
