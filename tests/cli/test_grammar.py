import csv
import json
from pathlib import Path

import pytest
import spacy


def test_import_stats_and_export(command):
    Path("g.rules").write_text("S\tP\tB\t010\t1\nP\tA\tA\t0,1\t1\n")
    Path("g.lex").write_text("a\tA 1\nb\tB 1\n")
    assert command("grammar import g.rules g.lex -o model")[0] == 0
    (tree,) = spacy.load("model")("a b a")._.trees
    assert (str(tree), tree.status) == ("(ROOT (S (P (A 0=a) (A 2=a)) (B 1=b)))", "full")
    stats = json.loads(command("grammar stats model --json")[1])
    assert (stats["rules"], stats["phrase_labels"], stats["fan_out"]) == (3, 2, 2)
    assert stats["rules_by_parsing_complexity"] == {"2": 1, "4": 2}
    assert command("grammar export model -o text")[0] == 0
    assert Path("text/rules.txt").read_text().splitlines() == [
        "S\tP_2\tB\t010\t1",
        "P_2\tA\tA\t0,1\t1",
        "ROOT\tS\t0\t1",
    ]


def test_a_failed_import_leaves_nothing(command):
    Path("g.txt").write_text("(S (A 0=a))\tmany\n")
    status, _, _ = command("grammar import g.txt -o model")
    assert status == "error: g.txt, line 1: 'many' is no weight; write it like 3, 0.25 or 1/4"
    assert not Path("model").exists()


@pytest.fixture
def documents(command):
    Path("one.mrg").write_text("(S (A a) (B b))\n(T (C c) (C c))\n(S (A a) (B b))\n")
    Path("=two.mrg").write_text("(U (D d) (C c))\n(S (A a) (B x))\n")


@pytest.mark.parametrize("binarize", ["--binarize", "--no-binarize"])
def test_fragments_with_their_sentences(command, documents, binarize):
    assert set(command(f"fragments one.mrg =two.mrg --sentences {binarize}")[1].splitlines()) == {
        "(S (A 0=a) (B 1=))\t3\t1 3 5",
        "(C 0=c)\t3\t2 4",
        "(S (A 0=a) (B 1=b))\t2\t1 3",
    }


def test_the_fragments_that_two_treebanks_share(command, documents):
    assert set(command("fragments one.mrg --shared-with =two.mrg --sentences")[1].splitlines()) == {
        "(S (A 0=a) (B 1=))\t2\t1\t1 3\t2",
        "(C 0=c)\t2\t1\t2\t1",
    }


def test_the_matrix_of_documents_and_fragments(command, documents):
    header, *rows = csv.reader(command("fragments *.mrg --matrix")[1].splitlines())
    assert dict(zip(header, zip(*rows, strict=True), strict=True)) == {
        "document": ("./=two.mrg", "one.mrg"),
        "(S (A 0=a) (B 1=))": ("1", "2"),
        "(C 0=c)": ("1", "2"),
        "(S (A 0=a) (B 1=b))": ("0", "2"),
    }
    assert command("fragments one.mrg --matrix --min-count 9")[1].split() == ["document", "one.mrg"]
