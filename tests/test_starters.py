"""The starters are consistent in themselves, and with the real treebanks of their schemes."""

from collections import Counter
from functools import cache
from itertools import islice

import pytest

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.starters import starter_model
from spacy_disco.starter import TREEBANKS
from spacy_disco.treebanks import read_treebank, resolve_traces, standard_split
from spacy_disco.treebanks.schemes.punctuation import is_punctuation

ONE_A_PHRASE = {"de": {"HD", "SB"}, "nl": {"hd", "su", "body", "cmp", "rhd"}, "en": {"SBJ"}}


@cache
def starter(lang):
    return [resolve_traces(tree) for tree in read_treebank(TREEBANKS[lang])]


def attachments(trees):
    """Each child with its function and its parent."""
    return Counter(
        (node.label, child.label, child.function)
        for tree in trees
        for node in tree.phrases()
        for child in node.children
    )


def runs(trees, size=9):
    words = ([word.lower() for word in tree.words] for tree in trees)
    return {tuple(each[i : i + size]) for each in words for i in range(len(each) - size + 1)}


@pytest.mark.parametrize("lang", TREEBANKS)
def test_it_is_large_and_varied(lang):
    trees = starter(lang)
    pairs = [pair for tree in trees for pair in zip(tree.words, tree.tags, strict=True)]
    assert sum(not is_punctuation(*pair) for pair in pairs) >= 12_000
    assert len(pairs) / len(trees) > 17
    assert len({tuple(tree.words) for tree in trees}) == len(trees)
    assert sum(tree.is_discontinuous for tree in trees) > len(trees) / 5


@pytest.mark.parametrize("lang", TREEBANKS)
def test_a_phrase_has_one_head_and_one_subject(lang):
    doubled = [
        str(tree)
        for tree in starter(lang)
        for node in tree.phrases()
        for function, count in Counter(child.function for child in node.children).items()
        if count > 1 and function in ONE_A_PHRASE[lang]
    ]
    assert doubled == []


@pytest.mark.parametrize("lang", TREEBANKS)
def test_the_model_that_ships_is_from_these_trees(lang):
    """If not, run training/build_starters.py."""
    shipped, trained = starter_model(lang).grammar, Grammar.train(starter(lang))
    assert shipped.rules.symbols == trained.rules.symbols
    assert shipped.rules.count.tolist() == trained.rules.count.tolist()
    assert list(shipped.lexicon.known.word) == list(trained.lexicon.known.word)


@pytest.mark.parametrize(("lang", "name"), [("de", "pcc"), ("en", "craft"), ("nl", "alpino")])
def test_it_follows_the_real_treebank_and_copies_nothing(lang, name, unpacked):
    real = list(map(resolve_traces, islice(standard_split(name, unpacked(name), "train"), 1700)))
    own, theirs = attachments(starter(lang)), attachments(real)
    assert sum(count for kind, count in own.items() if kind in theirs) > 0.95 * own.total()
    assert runs(starter(lang)).isdisjoint(runs(real))
