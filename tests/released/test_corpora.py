"""Corpora that earlier releases stored must open, whole, and take more work.

Each `corpus-*` folder here is one format. Never change one. When the format changes, add another:

    python tests/released/test_corpora.py corpus-2
"""

import json
import shutil
import sys
from itertools import islice
from pathlib import Path

import pytest

from spacy_disco.search import Pattern, counts
from spacy_disco.search.index import IndexedCorpus, update_index, write_corpus
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus, Corrections, SourceFile

HERE = Path(__file__).resolve().parent


def contents(corpus):
    work = Corrections(corpus)
    sentences = [work.sentence(number) for number in range(1, len(corpus) + 1)]
    described = [
        each._asdict() | {"tree": each.tree.to_dict(), "original": str(each.original)}
        for each in sentences
    ]
    table = counts.by_file([IndexedCorpus(corpus)], Pattern("XP|VP"))
    return json.loads(json.dumps({"sentences": described, "counts": table.rows}))


@pytest.mark.parametrize("folder", sorted(HERE.glob("corpus-*")), ids=lambda folder: folder.name)
def test_a_released_corpus(folder, tmp_path):
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    corpus = Corpus(shutil.copy(folder / "sample.corpus", tmp_path))
    assert contents(corpus) == expected
    update_index(corpus)
    assert contents(corpus) == expected
    work = Corrections(corpus)
    assert work.redo(2, work.sentence(2).revision).tree.phrases()[0].label == "YP"
    assert corpus.add([SourceFile("more", first_trees(1))]) == [range(5, 6)]


def first_trees(count):
    return list(islice(read_treebank("starter:de"), count))


def write(folder):
    trees = first_trees(4)
    first = trees[0]
    first.id, first.comment, first.source = "s1", "a comment", "texts.csv:2"
    first.offsets = [(0, 3), (4, 16), (17, 21), (22, 25), (26, 32), (32, 33)]
    leaf, phrase = first.leaves[3], first.phrases()[1]
    leaf.lemma, leaf.morph, leaf.secondary = "man", "Case=Nom", (("SB", phrase),)
    phrase.confidence = 0.75
    files = [SourceFile("a.export", trees[:3], "/texts/a.export"), SourceFile("typed", trees[3:])]
    corpus = write_corpus(files, folder / "sample.corpus")
    work = Corrections(corpus)
    for revision, label in enumerate(["XP", "YP"]):
        trees[1].phrases()[0].label = label
        notes = {"kept": [1], "with_function": [], "placed": [], "bans": [["NP", [0, 1]]]}
        work.save(2, revision, trees[1], notes)
    work.undo(2, 2)
    work.set_status(1, 0, "accepted")
    work.set_status(3, 0, "skipped")
    expected = json.dumps(contents(corpus), ensure_ascii=False)
    (folder / "expected.json").write_text(f"{expected}\n", "utf-8")


if __name__ == "__main__":
    write(HERE / sys.argv[1])
