import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from pipeline_samples import FRONTED_TREE, PLAIN_TREE

from spacy_disco.search.index import write_corpus
from spacy_disco.treebanks.store import Corpus, Corrections, SourceFile

EXPORT = """#BOS s7
=1+1	--	NN	Case=Nom|Number=Sing	SB	500
"so"	--	ADV	--	MO	500
.	--	$.	--	--	0
#500	--	S	--	--	0
#EOS s7
"""


@pytest.fixture
def run(command):
    Path("texts").mkdir()
    Path("texts/a").write_text(f"{PLAIN_TREE}\n{FRONTED_TREE}\n", "utf-8")
    Path("texts/b").write_text(EXPORT, "utf-8")
    assert command("index texts -o all.corpus") == (0, "", "all.corpus has 3 trees from 2 files.\n")
    return command


@pytest.fixture(params=["texts", "all.corpus"])
def treebank(request):
    return request.param


def rows(text):
    return [line.split("\t") for line in text.replace("\\", "/").splitlines()]


def test_hits_as_csv(run, treebank):
    run(["search", "VP < NP=left", treebank, "-o", "hits.csv"])
    assert Path("hits.csv").read_bytes().startswith(b"\xef\xbb\xbffile,id,")
    [hit] = csv.DictReader(io.StringIO(Path("hits.csv").read_text("utf-8-sig")))
    assert hit == {
        "file": str(Path("texts/a")),
        "id": "2",
        "number": "2",
        "source": "",
        "label": "VP",
        "left": "",
        "match": "Die Versicherung ... sparen",
        "right": ".",
        "sentence": "[Die Versicherung] kann man [sparen] .",
        "named.left": "Die Versicherung",
    }


def test_cells_stay_text(run, treebank):
    [hit] = csv.DictReader(io.StringIO(run(f"search [function=MO] {treebank} --format csv")[1]))
    assert (hit["id"], hit["number"], hit["left"], hit["match"]) == ("s7", "3", "'=1+1", '"so"')
    run(f"search [function=MO]=it {treebank} --show subtrees -o hits.jsonl")
    hit = json.loads(Path("hits.jsonl").read_text("utf-8"))
    assert (hit["left"], hit["words"], hit["named"]) == ("=1+1", [1], {"it": '"so"'})
    assert hit["subtree"] == '(ADV 1="so")'


def test_punctuation_makes_no_gap(run):
    Path("c").write_text("(ROOT (X (A 0=a) (A 2=b) (A 4=d)) (, 1=,) (C 3=c))\n", "utf-8")
    assert json.loads(run("search X c --format jsonl")[1])["match"] == "a , b ... d"
    assert rows(run("search X c --by text")[1])[1][0] == "a , b ... d"
    assert run("search X c")[1] == "c\t1\tX\t[a] , [b] c [d]\n"


def test_a_search_starts_without_heavy_modules():
    script = "import sys, spacy_disco.cli; print({'numpy', 'pydantic', 'spacy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_tsv_file_keeps_the_plain_columns(run):
    run("search VP all.corpus -o hits.tsv")
    assert rows(Path("hits.tsv").read_text("utf-8"))[0][:3] == ["all.corpus", "2", "VP"]


def test_counts_by_file(run, treebank):
    assert rows(run(f"search NN {treebank} --by file")[1]) == [
        ["file", "matches", "sentences", "words", "per_1000_words"],
        ["texts/a", "3", "2", "15", "200.0"],
        ["texts/b", "1", "1", "2", "500.0"],
        ["total", "4", "3", "17", "235.3"],
    ]


@pytest.mark.parametrize(
    ("pattern", "keys", "first"),
    [
        ("S<NN=n", "n.morph.Case", ["Nom", "1", "58.82"]),
        ("S<VP=v", "v", ["Die Versicherung ... sparen", "1", "58.82"]),
        ("S<VP=v", "v.gaps --by label", ["1", "S", "1", "58.82"]),
        ("NN", "label --by file", ["NN", "texts/a", "3", "200.0"]),
    ],
)
def test_counts_by_attributes(run, treebank, pattern, keys, first):
    assert rows(run(f"search {pattern} {treebank} --by {keys}")[1])[1] == first


def test_files_by_patterns(run, treebank):
    Path("p").write_text("# Two\n\nall nouns\tNN\ngaps: VP[gaps>0] < NP\n", "utf-8")
    printed = run(f"search --patterns p {treebank} --format jsonl")[1]
    first, second = map(json.loads, printed.splitlines())
    assert list(first.values())[1:] == [2, 15, 3, 1, 200.0, 66.67]
    assert (second["all nouns"], second["gaps"], second["gaps_per_1000_words"]) == (1, 0, 0)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("a NN\nNP < NN", "p, line 2, after the name 'NP': pattern '< NN'"),
        ("NP", "p, line 1: expected a name and then a pattern"),
        ("a NN\na NP", "p, line 2: the table has a column 'a' already"),
        ("# none", "p: there is no pattern in it"),
    ],
)
def test_a_bad_file_of_patterns(run, lines, message):
    Path("p").write_text(lines, "utf-8")
    assert run("search --patterns p texts")[0].startswith(f"error: {message}")


def test_a_pattern_with_a_loose_accent(run, caplog):
    Path("p").write_text('drives [word="fa\u0308hrt"]', "utf-8")
    assert run("search --patterns p texts")[0] == 0
    assert caplog.messages[0].startswith("p, line 1: the pattern is not in Unicode's form NFC")


def test_an_unknown_key(run):
    assert "The pattern's names are: noun." in run("search NN=noun texts --by verb.lemma")[0]


def test_a_corpus_gives_hints_too(run, caplog):
    assert run("search NN<Zug all.corpus --show counts")[1].endswith("all.corpus\t0\t0\n")
    assert caplog.messages[0] == 'No node is labelled Zug. For a word, write [word="Zug"].'


def test_the_options_of_patterns(run):
    assert run("search NN<Zug all.corpus --syntax tregex --show counts")[1].endswith("\t1\t1\n")
    Path("c").write_text("(ROOT (A 0=a) (, 1=,) (B 2=b))\n", "utf-8")
    assert run("search A.B c")[1] == ""
    assert run("search A.B c --skip-punctuation")[1] == "c\t1\tA\t[a] , b\n"


def test_appending(run, caplog):
    Path("texts/c").write_text(f"{FRONTED_TREE}\n", "utf-8")
    assert run("index ./texts --append -o all.corpus")[2].endswith("4 trees from 3 files.\n")
    assert len(caplog.messages) == 2
    assert run("convert all.corpus --to export")[1] == run("convert texts --to export")[1]
    assert run("index texts/c -o all.corpus")[2].endswith("1 tree from 1 file.\n")


def test_a_corpus_in_the_folder_that_it_indexes(run):
    for options in ("", "", "--append"):
        assert "3 trees" in run(f"index texts -o texts/all.corpus {options}")[2]


def test_a_treebank_is_not_overwritten(run):
    assert "is not a corpus" in run("index texts/a -o texts/b")[0]
    assert Path("texts/b").read_text("utf-8") == EXPORT


def test_accepted_trees(run):
    assert "none of its trees" in run("convert all.corpus --accepted")[0]
    assert "needs a .corpus file" in run("convert texts --accepted")[0]
    Corrections(Corpus("all.corpus")).set_status(2, 0, "accepted")
    assert run("index all.corpus -o all.corpus")[0] == 0
    assert run("convert all.corpus --accepted")[1] == f"{FRONTED_TREE}\n"


def test_a_corpus_is_a_treebank_to_other_commands(run):
    run("convert texts/a -o a.corpus")
    assert run("evaluate a.corpus texts/a")[1] == run("evaluate texts/a texts/a")[1] != ""
    assert run("draw a.corpus")[1] == run("draw texts/a")[1] != ""


def test_parsing_from_a_corpus_into_a_corpus(run, model):
    assert run(["parse", str(model), "all.corpus", "-o", "parsed.corpus"])[0] == 0
    parsed, gold = Corpus("parsed.corpus"), Corpus("all.corpus")
    assert [tree.words for tree in parsed.trees()] == [tree.words for tree in gold.trees()]
    assert Corrections(parsed).queue()[0].doubt > 0
    assert "holds trees" in run("search NN all.corpus -o parsed.corpus")[0]


@pytest.mark.parametrize("options", ["", "--heads", "--to svg"])
def test_draw_highlights(run, options):
    drawing = run(f"draw all.corpus -s 2 --highlight VP<NP=object {options}")[1]
    assert "{VP}" in drawing and "{NP}" in drawing and "{S}" not in drawing


def test_counts_by_the_text_that_was_parsed(run):
    trees = list(Corpus("all.corpus").trees())
    for tree, source in zip(trees, ["row1", "row1", "row2"], strict=True):
        tree.source = source
    write_corpus([SourceFile("table", trees)], "parsed.corpus")
    table = rows(run("search S parsed.corpus --by source")[1])
    expected = [["source", "matches"], ["row1", "2"], ["row2", "1"], ["total", "3"]]
    assert [row[:2] for row in table] == expected
    Path("patterns").write_text("vp VP\n")
    table = rows(run("search --patterns patterns parsed.corpus --by source")[1])
    assert [row[:2] for row in table[:3]] == [["source", "sentences"], ["row1", "2"], ["row2", "1"]]
    assert "not by both" in run("search S parsed.corpus --by source --by file")[0]
