import sqlite3
import tempfile
from collections import Counter
from contextlib import closing
from itertools import islice
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.errors import TreebankError
from spacy_disco.search import Pattern, counts
from spacy_disco.search.batches import Search
from spacy_disco.search.index import IndexedCorpus, building, storage, update_index, write_corpus
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus, Corrections, SourceFile
from spacy_disco.trees import Node, Tree

TREES = trees(max_words=4, words=("a", "b", "c", ","), functions=(None, "SB"))
NODES = {
    "native": ["S", "NP|VP", "!NP", "*", "/P/", "[word=a]", "[lemma=B|C]", "X", "[gaps>0]"],
    "tregex": ["S", "NP|VP", "!NP", "__", "/P/", "a", "NP-SB", "@NP", "n|b"],
}
NODES["native"] += ["[word=/[bc]/]", "[word=a|/c/]", "[word=/z/]", "[word!=/a/]"]
NODES["tregex"] += ["/[bc]/", "/c|X/", "@b", "/z/", "!/a/"]
SHAPES = ["{} < {}", "{} !<< {}", "{} .. {}=x", "{} << ({} $ {})", "{} < {} | . {}", "{}"]


@st.composite
def patterns(draw):
    syntax = draw(st.sampled_from(list(NODES)))
    nodes = [draw(st.sampled_from(NODES[syntax])) for _ in range(3)]
    return Pattern(draw(st.sampled_from(SHAPES)).format(*nodes), syntax=syntax)


def with_lemmas(tree):
    for leaf in tree.leaves:
        leaf.lemma = tree.words[leaf.index].upper()
    return tree


def relabelled(tree, label):
    """The same words under one new phrase."""
    return Tree(Node("ROOT", [Node(label, tree.copy().leaves)]), tree.words)


def check(corpus, pattern):
    """Each way to search gives what matching the trees one by one gives."""
    source, entries = IndexedCorpus(corpus, 2), list(corpus.entries())
    found = {entry.number: pattern.matches(entry.tree) for entry in entries}
    expected = [(number, len(matches)) for number, matches in found.items() if matches]
    assert [(hit.number, len(hit.matches)) for hit in source.hits(pattern)] == expected
    later = [hit.number for hit in source.hits(pattern, after=4)]
    assert later == [number for number, _ in expected if number > 4]
    by_file, groups = {}, Counter()
    for entry in entries:
        matches = found[entry.number]
        words = len(entry.tree) - entry.tree.words.count(",")
        row = by_file.setdefault(entry.file, [0, 0, 0])
        row[:] = row[0] + len(matches), row[1] + bool(matches), row[2] + words
        groups.update((entry.file, match.node.label) for match in matches)
    table = counts.by_file([source], pattern)
    assert [row[:4] for row in table.rows] == [(file, *row) for file, row in by_file.items()]
    table = counts.by_attributes([source], pattern, ["file", "label"])
    assert {row[:2]: row[2] for row in table.rows} == groups


@pytest.mark.filterwarnings("ignore:pattern")
@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.lists(st.lists(TREES.map(with_lemmas), min_size=1, max_size=5), min_size=2, max_size=3),
    st.lists(patterns(), min_size=3, max_size=3),
    st.lists(st.tuples(st.integers(0, 20), st.sampled_from(["S", "NP", "X"])), max_size=3),
)
def test_the_index_never_changes_a_result(treebanks, queries, corrections):
    *first, last = (SourceFile(f"f{n}", each) for n, each in enumerate(treebanks))
    with tempfile.TemporaryDirectory() as folder, patch.object(storage, "BLOCK_SIZE", 3):
        corpus = write_corpus(first, Path(folder, "a.corpus"))
        check(corpus, queries[0])
        corpus.add([last])
        work = Corrections(corpus)
        for place, label in corrections:
            old = work.sentence(place % len(corpus) + 1)
            work.save(old.number, old.revision, relabelled(old.tree, label))
        check(corpus, queries[1])
        update_index(corpus)
        check(corpus, queries[2])


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "BLOCK_SIZE", 8)
    some = islice(read_treebank("starter:de"), 20)
    return write_corpus([SourceFile("de", some)], tmp_path / "a.corpus")


def unindexed(corpus):
    """The number of trees that a count has to read."""
    with patch.object(Search, "batch", autospec=True, side_effect=Search.batch) as batch:
        counts.by_file([IndexedCorpus(corpus)], Pattern("NN"))
    return sum(len(call.args[1]) for call in batch.call_args_list)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE blocks SET version = 'other' WHERE first = 9",
        "DELETE FROM blocks WHERE first = 9",
        "DELETE FROM block_parts WHERE first = 9 AND part < 32",
        "UPDATE block_parts SET content = zeroblob(length(content)) WHERE first = 9 AND part < 32",
        "UPDATE block_parts SET content = substr(content, 1, 99) WHERE first = 9 AND part = 34",
    ],
)
def test_a_bad_block_is_bypassed_and_made_again(corpus, damage):
    pattern = Pattern("NP < NN")
    before = counts.by_file([IndexedCorpus(corpus)], pattern)
    with closing(sqlite3.connect(corpus.path, isolation_level=None)) as database:
        database.execute(damage)
    assert counts.by_file([IndexedCorpus(corpus)], pattern) == before
    assert unindexed(corpus) == 8
    update_index(corpus)
    assert unindexed(corpus) == 0


def test_a_correction_costs_one_tree(corpus):
    work = Corrections(corpus)
    work.save(3, 0, relabelled(work.sentence(3).tree, "NEW"))
    assert unindexed(corpus) == 1
    assert "NEW" in IndexedCorpus(corpus).vocabulary().labels
    assert "NN" in IndexedCorpus(corpus).vocabulary().tags


def test_a_correction_during_indexing_is_not_lost(corpus, monkeypatch):
    work = Corrections(corpus)
    work.save(3, 0, relabelled(work.sentence(3).tree, "OLD"))

    def make_parts(*arguments):
        work.save(3, 1, relabelled(work.sentence(3).tree, "NEW"))
        return storage.make_parts(*arguments)

    monkeypatch.setattr(building, "make_parts", make_parts)
    update_index(corpus)
    assert [hit.number for hit in IndexedCorpus(corpus).hits(Pattern("NEW"))] == [3]


@pytest.mark.parametrize(
    "pattern",
    [
        Pattern("NP < [word=Versicherung]"),
        Pattern("NP < [word=/^Versich/]"),
        Pattern("NN < /^Versich/", syntax="tregex"),
    ],
)
def test_a_rare_word_narrows_the_search_to_its_tree(corpus, pattern):
    search = Search([pattern])
    batches = list(IndexedCorpus(corpus).scan(search, lambda batch: batch))
    assert [batch.candidates for batch in batches] == [[[0]], [[]], [[]]]
    assert [batch.block is None for batch in batches] == [False, True, True]


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM blocks WHERE first = 1",
        f"UPDATE block_parts SET content = x'' WHERE first = 1 AND part = {storage.NEW_WORDS}",
    ],
)
def test_an_expression_finds_the_words_that_a_bad_block_had_first(corpus, damage):
    pattern = Pattern("[word=/^(Die|hat|ich)$/]")
    with corpus.writing() as database:
        database.execute(damage)
    expected = [entry.number for entry in corpus.entries() if pattern.find(entry.tree)]
    assert expected[-1] > 8
    assert [hit.number for hit in IndexedCorpus(corpus).hits(pattern)] == expected


def test_corrections_are_never_overwritten(corpus):
    write_corpus([], corpus.path.with_name("empty.corpus"))
    Corrections(corpus).set_status(1, 0, "accepted")
    with pytest.raises(TreebankError, match="has corrections, which would be lost"):
        write_corpus([], corpus.path)
    assert len(Corpus(corpus.path)) == 20
