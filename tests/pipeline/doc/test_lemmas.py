"""The Doc's lemmas and morphology reach its trees, and the files that they are written to."""

import json

import conllu
import pytest
import spacy
from pipeline_samples import FRONTED, PLAIN
from spacy.language import Language
from spacy.tokens import DocBin

from spacy_disco.jobs.corpora import write_trees
from spacy_disco.pipeline.batch import parse_passages
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.texts.passages import Passage

LEMMAS = ["der", "Versicherung", "können", "man", "sparen", None]
MORPHS = ["Case=Acc|Number=Sing", None, "Mood=Ind", None, None, None]


@Language.component("known_lemmas")
def known_lemmas(doc):
    """For the last sentence. Its second word is analysed, and has no features."""
    for token, lemma, morph in zip(doc[-6:], LEMMAS, MORPHS, strict=True):
        token.lemma_ = lemma or ""
        token.set_morph(morph)
    doc[-5].set_morph("")
    return doc


@pytest.fixture(scope="module")
def lemmatizing(configured):
    nlp = configured(n_best=2)
    nlp.add_pipe("known_lemmas")  # After the parser, which is the harder case.
    return nlp


def assert_analysed(tree):
    assert [leaf.lemma for leaf in tree.leaves] == LEMMAS
    assert [leaf.morph for leaf in tree.leaves] == MORPHS


def test_every_way_to_a_tree(lemmatizing):
    doc = lemmatizing(f"{PLAIN}\n\n{FRONTED}")
    sentence = list(doc.sents)[-1]
    reparsed = lemmatizing.get_pipe("disco_parser").reparse(sentence)
    assert doc._.trees[-1].alternatives
    for tree in (doc._.trees[-1], sentence._.tree, reparsed):
        for each in tree.n_best:
            assert_analysed(each)
    assert [token.get("lemma") for token in doc._.disco_json[-1]["tokens"]] == LEMMAS
    assert {leaf.lemma for leaf in doc._.trees[0].leaves} == {None}


def test_a_stored_doc(lemmatizing):
    data = DocBin(docs=[lemmatizing(FRONTED)], store_user_data=True).to_bytes()
    [doc] = DocBin().from_bytes(data).get_docs(spacy.blank("xx").vocab)
    assert_analysed(doc._.trees[0])


def test_an_assigned_tree_keeps_its_own(lemmatizing):
    doc = lemmatizing(FRONTED)
    tree = doc[:]._.tree
    tree.leaves[0].lemma, tree.leaves[0].morph = "die", "Acc.Sg.Fem"
    doc[:]._.tree = tree
    first = doc._.trees[0].leaves[0]
    assert (first.lemma, first.morph) == ("die", "Acc.Sg.Fem")


def test_they_outlast_the_memory_zone_of_a_batch(lemmatizing):
    for tree in parse_passages(lemmatizing, [Passage(FRONTED, "input", 1)] * 300):
        assert_analysed(tree)


@pytest.fixture
def written(lemmatizing, tmp_path):
    def write(format):
        path = tmp_path / f"parsed.{format}"
        write_trees(parse_passages(lemmatizing, [Passage(FRONTED, "input", 1)]), path)
        return path

    return write


@pytest.mark.parametrize("format", ["export", "tiger"])
def test_treebank_formats(written, format):
    assert_analysed(next(read_treebank(written(format))))


def test_json(written):
    [sentence] = json.loads(written("json").read_text("utf-8"))
    assert [token.get("morph") for token in sentence["tokens"]] == MORPHS


def test_conllu_has_the_features_in_their_column(written):
    [sentence] = conllu.parse(written("conllu").read_text("utf-8"))
    first = sentence[0]
    assert (first["lemma"], first["misc"]) == ("der", None)
    assert first["feats"] == {"Case": "Acc", "Number": "Sing"}


def test_the_tokens_of_a_corpus(written):
    [doc] = DocBin().from_disk(written("spacy")).get_docs(spacy.blank("xx").vocab)
    assert [token.lemma_ or None for token in doc] == LEMMAS
    assert [str(token.morph) or None for token in doc] == MORPHS
