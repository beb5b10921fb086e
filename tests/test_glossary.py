import pytest

from spacy_disco import explain
from spacy_disco.errors import SettingsError
from spacy_disco.starter import TREEBANKS
from spacy_disco.treebanks import read_treebank, resolve_traces


@pytest.mark.parametrize("lang", TREEBANKS)
def test_every_label_of_a_starter(lang):
    nodes = [n for tree in read_treebank(TREEBANKS[lang]) for n in resolve_traces(tree).root.walk()]
    labels = {label for node in nodes for label in (node.label, node.function) if label}
    assert [label for label in labels if not explain(label, lang)] == []


def test_a_label_with_several_meanings():
    assert explain("MNR") == "manner; modifier after the noun"
    assert explain("CC", "negra") == "complement of a comparison"
    assert explain("CC", "en") == "conjunction, coordinating"
    assert explain("LOC-PRD") == "place, predicate"
    assert explain("NP-SBJ") == "noun phrase, subject"
    assert explain("nothing") is explain(None) is None
    with pytest.raises(SettingsError, match="penn, negra, alpino"):
        explain("NP", "fr")


@pytest.mark.parametrize(
    ("scheme", "foreign"),
    [
        ("nl", ["prep", "nsubj", "NN", "VP", "VVFIN", "ORG"]),
        ("en", ["prep", "sb", "VVFIN", "PN", "SB", "PERSON"]),
        ("de", ["prep", "VBZ", "SBAR", "VV", "LOC"]),
    ],
)
def test_a_scheme_has_only_its_own_labels(scheme, foreign):
    assert all(map(explain, foreign))
    assert [label for label in foreign if explain(label, scheme)] == []
