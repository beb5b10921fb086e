"""The English starter, and traces on their way through spaCy."""

import pytest
import spacy
from spacy.tokens import Doc
from starter_samples import TREEBANKS

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.parsing.input.readings import WordReader
from spacy_disco.pipeline.batch import reparse, score_pipeline
from spacy_disco.pipeline.corpus import read_docbin, write_docbin
from spacy_disco.pipeline.factory import make_corpus_reader
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import read_treebank, resolve_traces

STARTER = TREEBANKS["en"]
EN_CORE_WEB_TAGS = """$ '' , -LRB- -RRB- . : ADD AFX CC CD DT EX FW HYPH IN JJ JJR JJS LS MD NFP
NN NNP NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ``
"""
"""All but `XX` and `_SP`, which say nothing of a word."""


@pytest.mark.filterwarnings("ignore:disco_parser is using the starter")
@pytest.mark.parametrize("tags", [None, ["WP", "VBD", "PRP", "VB", "."]])
def test_a_bare_component(tags):
    nlp = spacy.blank("en")
    nlp.add_pipe("disco_parser")
    doc = nlp(Doc(nlp.vocab, ["What", "did", "they", "see", "?"], tags=tags))
    (phrase,) = (c for c in doc._.constituents if c.is_discontinuous)
    assert (phrase.label, [t.text for t in phrase.tokens]) == ("VP", ["What", "see"])
    assert phrase.head.text == "see"


def test_the_starter_knows_the_tags_of_en_core_web():
    reader = WordReader(Grammar.train(read_treebank(STARTER)))
    assert [tag for tag in EN_CORE_WEB_TAGS.split() if not reader.label_of(tag)] == []


def test_a_parser_is_scored_against_its_own_kind_of_tree():
    gold = list(read_treebank(STARTER))[:8]
    nlp = Recipe.of("en", ["reattach=none", "rare_threshold=0"]).train(gold * 2)
    scores = score_pipeline(nlp, gold, reparse(nlp, gold))
    assert (scores["f1"], scores["disc_gold_brackets"]) == (100, 0)
    assert not any(
        "*" in case for case in nlp.tokenizer.rules.keys() - spacy.blank("en").tokenizer.rules
    )


@pytest.mark.parametrize(("reattach", "has_gap"), [("all", True), ("ICH,EXP", False)])
def test_the_corpus_reader(reattach, has_gap):
    (example,) = make_corpus_reader(STARTER, limit=1, reattach=reattach)(spacy.blank("en"))
    assert example.text == "What did you buy yesterday ?"
    assert example.reference._.trees[0].is_discontinuous == has_gap


def test_a_spacy_corpus_keeps_the_types(tmp_path):
    write_docbin(map(resolve_traces, list(read_treebank(STARTER))[:6]), tmp_path / "c.spacy")
    types = [n.trace for tree in read_docbin(tmp_path / "c.spacy") for n in tree.phrases()]
    assert list(filter(None, types)) == ["T", "ICH", "T", "EXP", "RNR", "T-PRN"]


def test_opening_quotes():
    nlp = Recipe.of("en", []).train(read_treebank(TREEBANKS["en"]))
    for text in ("“We won,” she said.", '"We won," she said.', "‘We won,’ she said."):
        [found] = nlp(text)._.trees
        assert (found.tags[0], found.tags[4], found.words[0]) == ("``", "''", text[0])


def test_merging_components_after_it(english_pipeline):
    nlp = spacy.load(english_pipeline)
    nlp.add_pipe("disco_parser", config={"dependencies": "ignore"})
    nlp.add_pipe("merge_entities"), nlp.add_pipe("merge_noun_chunks")
    with pytest.warns(UserWarning, match="starter"):
        doc = nlp("The old mayor of New York bought a big house.")
    for copy in (doc, Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        assert copy._.trees[0].words == [token.text for token in doc]
        assert copy[2]._.constituent.text == "New York"
