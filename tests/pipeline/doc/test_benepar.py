"""The extensions that have benepar's names."""

import spacy
from pipeline_samples import FRONTED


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
