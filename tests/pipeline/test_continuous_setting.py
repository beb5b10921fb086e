"""The setting `continuous`, and benepar's extensions, which always show that shape."""

import shutil

import pytest
import spacy
from spacy.training import Example

from spacy_disco.pipeline.batch import reparse, score_pipeline

FRONTED = "Die Versicherung kann man sparen."


@pytest.fixture(scope="module")
def english(english_pipeline):
    nlp = spacy.load(english_pipeline)
    nlp.add_pipe("disco_parser")
    return nlp


def test_the_setting_stores_trees_without_gaps(nlp, configured):
    [tree] = nlp(FRONTED)._.trees
    changed = configured(continuous=True, n_best=3)
    doc = changed(FRONTED)
    assert tree.is_discontinuous
    assert str(doc._.trees[0]) == str(tree.continuous())
    assert not any(other.is_discontinuous for other in doc._.trees[0].n_best)
    assert str(changed.get_pipe("disco_parser").reparse(doc[:])) == str(tree.continuous())


def test_gold_trees_are_scored_in_the_same_shape(nlp, configured):
    changed, reference = configured(continuous=True), nlp(FRONTED)
    assert changed.evaluate([Example(changed.make_doc(FRONTED), reference)])["const_f"] == 1
    gold = reference._.trees
    assert score_pipeline(changed, gold, list(reparse(changed, gold)))["f1"] == 100


def test_a_config_without_the_setting_loads(model, tmp_path):
    config = shutil.copytree(model, tmp_path / "model") / "config.cfg"
    text = config.read_text("utf-8")
    assert "continuous = false\n" in text
    config.write_text(text.replace("continuous = false\n", ""), "utf-8")
    assert spacy.load(config.parent)(FRONTED)._.trees[0].is_discontinuous


def test_benepars_names_show_an_ordinary_penn_tree(english):
    doc = english("The cake that I baked is gone.")
    assert "(SBAR (WHNP (WDT that)) (S (NP (PRP I)) (VP (VBD baked))))" in doc[:]._.parse_string
    assert "that" not in [span.text for span in doc[:]._.constituents if "VP" in span._.labels]
    assert doc._.trees[0].is_discontinuous


def test_tokens_have_three_of_them(english):
    token = english("The cake that I baked is gone.")[3]
    assert (token._.labels, token._.parse_string) == (("NP",), "(NP (PRP I))")
    assert token._.parent.text == "I baked"


def test_all_kinds_of_bracket_are_escaped(english):
    text = english("We saw (a) and [b] and {c}.")[:]._.parse_string
    assert all(f" -{name}-)" in text for name in ("LRB", "RRB", "LSB", "RSB", "LCB", "RCB"))
