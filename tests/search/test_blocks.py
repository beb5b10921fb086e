"""Blocks of trees: what they hold, as bytes, and damaged."""

import random
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

from spacy_disco import Node, Tree
from spacy_disco.errors import TreebankError
from spacy_disco.search import Pattern, blocks
from spacy_disco.search.blocks import Block
from spacy_disco.search.patterns import to_matches
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.tree import fan_out

PATTERNS = [
    Pattern("NP[gaps>0] << [word=a|b]=word"),
    Pattern("* <# *=head . v | <~ *", skip_punctuation=True),
    Pattern("(NP (n 0=) (v 2=))"),
    Pattern("@NP|S <+(VP) (__=a < /a/) ?$++ ~a", syntax="tregex"),
    Pattern("__ <<<-2 a", syntax="tregex", skip_punctuation=True),
]
TREEBANKS = st.lists(trees(words=("a", "b", ",", "", "\udcff"), functions=(None, "x")), max_size=4)


@given(TREEBANKS)
def test_a_stored_block_matches_like_each_of_its_trees(treebank):
    treebank = [*treebank, Tree(Node("ROOT"), [])]
    block = Block.from_bytes(Block.from_trees(treebank).to_bytes())
    for pattern in PATTERNS:
        query, expected = pattern.query, [pattern.matches(tree) for tree in treebank]
        assert list(query.count(block)) == [len(matches) for matches in expected]
        assert len(query.count(block, [])) == 0
        for number, tree in enumerate(treebank):
            assert to_matches(query, tree, query.locate(block, [number])) == expected[number]
            alone = Block.from_trees([tree])
            has = all(any(alone.number(*each) for each in some) for some in query.required)
            assert has or not expected[number]


@given(TREEBANKS)
def test_attributes(treebank):
    block = Block.from_bytes(Block.from_trees(treebank).to_bytes())
    for number, tree in enumerate(treebank):
        for place, node in enumerate(tree.root.walk()):
            span = tree.spans()[node]
            expected = {
                "label": node.label,
                "function": node.function,
                "word": tree.words[node.index] if node.is_leaf else None,
                "spans": fan_out(span),
                "length": span.bit_count(),
                "confidence": None,
            }
            assert {name: block.value(name, number, place) for name in expected} == expected


def test_columns_grow_as_wide_as_their_numbers():
    words = [f"w{number}" for number in range(70_000)]
    tree = Tree(Node("ROOT", [Node("X", index=index) for index in range(len(words))]), words)
    query = Pattern("[word=w300|w69999]").query
    block = Block.from_bytes(Block.from_trees([tree], query.columns).to_bytes())
    assert query.locate(block) == [(0, 301), (0, 70_000)]


@pytest.fixture(scope="module")
def stored():
    return Block.from_trees(list(read_treebank("starter:de"))[:5]).to_bytes()


def test_threads_share_a_query_and_a_block(stored):
    query, block = Pattern("/^V/ << [word=/e/]=word").query, Block.from_bytes(stored)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(query.locate, [block] * 20))
    assert found[0] and found == [query.locate(Block.from_bytes(stored))] * 20


def test_damage_is_reported(stored):
    for at in range(0, len(stored), 7):
        changed = stored[:at] + bytes([stored[at] ^ 3]) + stored[at + 1 :]
        for data in (changed, stored[:at]):
            with pytest.raises(TreebankError, match=r"damaged|has layout"):
                Block.from_bytes(data).to_bytes()


def test_damage_that_the_checksums_miss_does_not_crash(stored, monkeypatch):
    monkeypatch.setattr(zlib, "crc32", lambda *_: 1)
    data = Block.from_trees(list(read_treebank("starter:de"))[:5]).to_bytes()
    queries = [Pattern("* . * <# * | <~ * | $.. *=a", skip_punctuation=True).query]
    queries += [Pattern("__ <<<-2 __ | $+ __ | <<: __", syntax="tregex").query]
    chance, refused = random.Random(0), 0
    for _ in range(150):
        changed = bytearray(data)
        changed[chance.randrange(350, 750)] = chance.choice([0, 1, 2, 5, 255])
        refused += 1
        with suppress(TreebankError):
            for query in queries:
                query.locate(Block.from_bytes(changed))
            refused -= 1
    assert 0 < refused < 150


def test_another_layout_is_refused(stored, monkeypatch):
    monkeypatch.setattr(blocks, "LAYOUT_VERSION", blocks.LAYOUT_VERSION + 1)
    with pytest.raises(TreebankError, match="has layout"):
        Block.from_bytes(stored)
