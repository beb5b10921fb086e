import gzip
import math
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import fields

import pytest

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import binarize, read_treebank
from spacy_disco.treebanks.store import Conflict, Corpus, Corrections, SourceFile
from spacy_disco.trees import Node, Tree


def sentence(word="a", label="NP", confidence=None):
    phrase = Node(label, [Node("N", index=0)], confidence=confidence)
    return Tree(Node("ROOT", [phrase]), [word])


def everything(tree):
    nodes = list(tree.root.walk())
    about = [getattr(tree, field.name) for field in fields(Tree) if field.name != "root"]
    plain = [field.name for field in fields(Node) if field.name not in ("children", "secondary")]
    edges = [[(name, nodes.index(to)) for name, to in node.secondary] for node in nodes]
    return str(tree), about, edges, [[getattr(node, name) for name in plain] for node in nodes]


@pytest.fixture
def corpus(tmp_path):
    corpus = Corpus.create(tmp_path / "a ?#%.corpus")
    trees = [sentence("a", confidence=0.9), sentence("b"), sentence("c", confidence=0.4)]
    corpus.add([SourceFile("first", trees, "/first")])
    return corpus


def test_trees_come_back_whole(corpus):
    tree = next(read_treebank("starter:de"))
    leaf, phrase = tree.leaves[0], tree.phrases()[0]
    leaf.lemma, leaf.morph, leaf.secondary = "d\ud800", "Case=Nom", (("SB", phrase),)
    phrase.confidence, phrase.trace, phrase.is_head = 0.25, "ICH", True
    tree.id, tree.comment, tree.source, tree.log_prob = "s1", "a\nb", "x:3", -math.inf
    tree.offsets, tree.spellings = [(n, n + 1) for n in range(len(tree))], {"{": "-LCB-"}
    tree.conllu = ["# sent_id = s1"]
    trees = [tree, binarize(tree.copy())]
    [numbers] = corpus.add([SourceFile("second", trees)])
    entries = list(corpus.entries(numbers))
    assert [everything(entry.tree) for entry in entries] == list(map(everything, trees))
    assert entries[1][:3] == (5, "second", 2)


def test_a_file_counts_once(corpus, caplog):
    trees = list(corpus.trees())
    assert corpus.add([SourceFile("./first", trees, "/first")]) == [range(4, 4)]
    with pytest.raises(TreebankError, match="with other trees"):
        corpus.add([SourceFile("new", [sentence()]), SourceFile("first", trees[:1], "/first")])
    assert len(corpus) == 3
    corpus.add([SourceFile("copy", trees, "/copy")])
    assert caplog.messages == [
        "./first: passed over, as it is in the corpus already",
        "copy: has the same trees as first, and both count",
    ]
    corpus.add(SourceFile("text", [sentence(word)]) for word in "xyyx")
    assert [file.name for file in corpus.files()] == ["first", "copy", "text", "text (2)"]


def test_history(corpus):
    work = Corrections(corpus)
    work.save(1, 0, sentence("a", "VP"), {"require": [["VP", [0]]]})
    work.save(1, 1, sentence("a", "PP"), {"forbid": [[None, [0]]]})
    assert work.set_status(1, 2, "accepted").status == "accepted"
    assert list(map(str, corpus.trees(accepted=True))) == ["(ROOT (PP (N 0=a)))"]
    assert work.undo(1, 3).status == "open"
    assert work.undo(1, 4).notes == {"require": [["VP", [0]]]}
    assert work.redo(1, 5).notes == {"forbid": [[None, [0]]]}
    work.undo(1, 6)
    last = work.save(1, 7, sentence("a", "AP"))
    assert (last.can_undo, last.can_redo, str(last.original)) == (True, False, str(sentence()))
    assert str(next(read_treebank(corpus.path))) == "(ROOT (AP (N 0=a)))"


def test_a_second_tab_cannot_overwrite(corpus):
    Corrections(corpus).save(1, 0, sentence("a", "VP"))
    with pytest.raises(Conflict) as caught:
        Corrections(corpus).save(1, 0, sentence("a", "PP"))
    assert str(caught.value.current.tree) == "(ROOT (VP (N 0=a)))"
    with pytest.raises(TreebankError, match="cannot change the words"):
        Corrections(corpus).save(1, 1, sentence("z"))
    with pytest.raises(TreebankError, match="no sentence 4: the last is 3"):
        Corrections(corpus).sentence(4)


def test_queue(corpus):
    work = Corrections(corpus)
    assert [each.number for each in work.queue()] == [3, 1, 2]
    work.rank({2: 0.8})
    assert [each.number for each in work.queue(2, 1)] == [3, 1]
    work.save(1, 0, sentence("a", "VP"))
    work.set_status(2, 0, "skipped")
    assert work.untouched() == [3]
    newer = {number: sentence(word, "S", 0.99) for number, word in enumerate("abc", 1)}
    assert work.replace_untouched(newer) == work.untouched() == [3]
    assert [tree.phrases()[0].label for tree in corpus.trees()] == ["VP", "NP", "S"]
    assert [each.number for each in work.queue()] == [1, 3]
    assert work.progress() == {"open": 2, "accepted": 0, "skipped": 1}


KILLED = """
import os, signal, sys
from spacy_disco.treebanks.store import Corpus
with Corpus(sys.argv[1]).writing() as database:
    database.execute("PRAGMA cache_size = 1")
    database.execute("UPDATE steps SET tree = zeroblob(100000)")
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_killed_writer_changes_nothing(corpus, tmp_path):
    before = corpus.path.read_bytes()
    subprocess.run([sys.executable, "-c", KILLED, corpus.path])
    assert corpus.path.read_bytes() != before
    assert [tree.words for tree in read_treebank(corpus.path)] == [["a"], ["b"], ["c"]]
    assert list(tmp_path.iterdir()) == [corpus.path]


def test_reading_writes_nothing(corpus, tmp_path):
    before = corpus.path.read_bytes()
    corpus.path.chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        assert len(list(read_treebank(tmp_path))) == 3
    finally:
        tmp_path.chmod(0o755)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_compressed_corpus(corpus, tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(corpus.path.read_bytes()))
    assert len(list(read_treebank(tmp_path / "a.gz"))) == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 99", "from a newer spacy-disco"),
        ("PRAGMA application_id = 0", "is not a corpus"),
        ("UPDATE steps SET tree = substr(tree, 1, 20)", "is damaged"),
        ("DELETE FROM steps WHERE number = 2", "sentence 2 is missing"),
        ("DROP TABLE files", "is damaged"),
        ("UPDATE files SET name = 'girst'", "list of files has changed"),
        ("UPDATE files SET sentences = 2", "list of files has changed"),
    ],
)
def test_other_databases_are_refused(corpus, change, message):
    with closing(sqlite3.connect(corpus.path, isolation_level=None)) as database:
        database.execute(change)
    with pytest.raises(TreebankError, match=message):
        list(read_treebank(corpus.path))


@pytest.mark.parametrize("change", ["DELETE FROM files", "UPDATE files SET first = 2"])
def test_a_damaged_list_of_files(corpus, change):
    with corpus.writing() as database:
        database.execute(change)
    with pytest.raises(TreebankError, match="is damaged"):
        corpus.files()


def test_a_sentence_cannot_stray_into_another_file(corpus):
    corpus.add([SourceFile("second", [sentence("d")])])
    with corpus.writing() as database:
        database.execute("UPDATE sentences SET file = 4 WHERE number = 2")
    with pytest.raises(TreebankError, match="is damaged"):
        list(corpus.trees())


def test_a_file_that_is_cut_short(corpus):
    corpus.path.write_bytes(corpus.path.read_bytes()[:9000])
    with pytest.raises(TreebankError, match="is damaged"):
        list(read_treebank(corpus.path))
