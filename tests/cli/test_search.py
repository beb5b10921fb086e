from pathlib import Path

import pytest
from pipeline_samples import FRONTED_TREE, PLAIN_TREE
from treebank_samples import FILES


@pytest.fixture
def run(command):
    Path("a").write_text(f"{PLAIN_TREE}\n{FRONTED_TREE}\n", "utf-8")
    Path("b").write_text(f"{PLAIN_TREE}\n", "utf-8")
    return command


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("[gaps>0] a b", "a\t2\tVP\t[Die Versicherung] kann man [sparen] .\n"),
        ("NP>VP a --show subtrees", "a\t2\t(NP (ART 0=Die) (NN 1=Versicherung))\n"),
        ("[word=f\udcc3\udca4hrt] b --show subtrees", "b\t1\t(VVFIN 4=fährt)\n"),
        ("NN a --show trees", f"{PLAIN_TREE}\n{FRONTED_TREE}\n"),
        ("NN a --to discbracket --limit 1", f"{PLAIN_TREE}\n"),
        ("NN a b --show counts", "treebank\tmatches\tsentences\na\t3\t2\nb\t2\t1\ntotal\t5\t3\n"),
    ],
)
def test_search(run, arguments, expected):
    assert run(f"search {arguments}") == (0, expected, "")


def test_a_word_in_place_of_a_label_gets_a_hint(run, caplog):
    assert run("search NN<Zug a")[:2] == (0, "")
    assert caplog.messages[0] == 'No node is labelled Zug. For a word, write [word="Zug"].'
    assert "--syntax tregex" in caplog.messages[1]


def test_an_error_is_one_line(run):
    assert run("search NP< a")[0].startswith("error: pattern 'NP<', character 4: expected a label")
    assert run("search NP a c")[0] == "error: c: no such file or folder"


@pytest.mark.parametrize(
    ("pattern", "count"),
    [("NP[function=SBJ]", 3), ("NP[function=SBJ-1]", 1), ("NP[function!=SBJ]", 0), ("@NP", 3)],
)
def test_subjects(command, pattern, count):
    out = command(["search", pattern, str(FILES / "subjects.mrg")])[1]
    assert len(out.splitlines()) == count


@pytest.mark.parametrize(
    ("pattern", "hint"),
    [
        ("NP-SBJ", "NP-SBJ. For a function, write NP[function=SBJ]."),
        ("SBJ", "SBJ. For a function, write [function=SBJ]."),
        ("@np", 'np. Did you mean NP? For a word, write [word="np"].'),
    ],
)
def test_a_label_that_no_tree_has(command, caplog, pattern, hint):
    assert command(["search", pattern, str(FILES / "subjects.mrg")])[:2] == (0, "")
    assert caplog.messages[0] == f"No node is labelled {hint}"


def test_named_nodes_get_a_column(run):
    assert run(["search", "S < VP=rest < VMFIN=verb", "a"])[1].endswith(
        "\trest=Die Versicherung ... sparen\tverb=kann\n"
    )
