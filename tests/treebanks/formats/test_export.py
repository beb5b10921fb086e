import pytest
from treebank_samples import DISCBRACKET, EXPORT, annotation, read, read_strings

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import write_treebank

HEADER = """\
%% word lemma tag morph edge parent
#FORMAT 4
#BOT ORIGIN
0\tsome newspaper\t%% a table
#EOT ORIGIN
"""


def sentence(*lines):
    return "\n".join(["#BOS 1", *lines, "#EOS 1\n"])


def test_everything_is_kept(tmp_path):
    [tree] = read(tmp_path, EXPORT)
    noun, _, pronoun, _, stop = tree.leaves
    assert (str(tree), tree.id) == (DISCBRACKET, "7")
    assert (noun.lemma, noun.morph, noun.function) == ("Gruß", "Acc.Pl", "OA")
    assert (stop.lemma, stop.morph, stop.function) == (None, None, None)
    assert [(name, parent.label) for name, parent in pronoun.secondary] == [("SB", "VP")]


@pytest.mark.parametrize(
    "variant",
    [
        HEADER + EXPORT,
        EXPORT.replace("\t", "   "),
        EXPORT.replace("\t", " \t\t").replace("\n", " \n\n"),
        EXPORT.replace("Grüße\t", "Grüße "),
        EXPORT.replace("500\n", "500 %% see also page 12\n"),
        EXPORT.replace("#500", "%% the phrases of sentence number 7\n#500"),
        EXPORT.replace("#BOS 7", "#BOS 7 2 899651 1 %% checked"),
        EXPORT.replace("\t0\n", "\t502\n").replace("#EOS", "#502 -- VROOT -- -- 0\n#EOS"),
    ],
    ids=range(8),
)
def test_variants(tmp_path, variant):
    assert list(map(annotation, read(tmp_path, variant))) == [annotation(*read(tmp_path, EXPORT))]


@pytest.mark.parametrize("header", ["", "#FORMAT 3\n"])
def test_version_3(tmp_path, header):
    [tree] = read(tmp_path, header + sentence("er PPER Nom SB 500 OA 500", "#500 S -- -- 0"))
    [leaf] = tree.leaves
    assert (leaf.label, leaf.lemma, leaf.morph, leaf.function) == ("PPER", None, "Nom", "SB")
    assert leaf.secondary == (("OA", tree.phrases()[0]),)


@pytest.mark.parametrize("word", ["#", "#5", "%%", "#2019", "Den Haag"])
@pytest.mark.parametrize("lemma", ["", "x\t"])
def test_odd_words(tmp_path, word, lemma):
    lines = [f"{name}\t{lemma}X\t--\t--\t500" for name in (word, "a", word)]
    [tree] = read(tmp_path, sentence(*lines, f"#500\t{lemma}S\t--\t--\t0"))
    assert tree.words == [word, "a", word]


def test_over_500_tokens(tmp_path):
    words = [f"w X -- -- {500 + i}" for i in range(600)]
    [tree] = read(tmp_path, sentence(*words, *(f"#{500 + i} NP -- -- 0" for i in range(600))))
    assert len(tree) == len(tree.phrases()) == 600


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sentence("a X -- -- 501", "#500 S -- -- 0"), "line 2: the parent #501 of 'a' is missing"),
        (sentence("a X -- -- 500", "#500 S -- -- 501", "#501 T -- -- 500"), "line 3: a cycle"),
        (sentence("a X -- -- 500", "#500 S -- -- 0", "#500 T -- -- 0"), "line 4: two phrases"),
        (sentence("a a X -- -- 0", "b X -- -- 0", "c c X -- -- 0"), "line 3: expected word, lemma"),
        (sentence("a X -- -- zero"), "line 2: expected word"),
        (sentence(), "line 1: the sentence has no words"),
        ("#BOS 1\na X -- -- 0\n", "line 1: the sentence has no #EOS"),
        ("a X -- -- 0\nb X -- -- 0\n#EOS 1\n", "line 1: expected #BOS"),
    ],
)
def test_a_fault_is_located_and_can_be_skipped(tmp_path, content, message):
    with pytest.raises(TreebankError, match=f"sample, {message}"):
        read(tmp_path, content + EXPORT)
    faults = []
    assert read_strings(tmp_path, content + EXPORT, on_invalid=faults.append) == [DISCBRACKET]
    assert len(faults) == 1


def test_what_is_written(tmp_path):
    write_treebank(read(tmp_path, EXPORT), tmp_path / "out", "export")
    assert (tmp_path / "out").read_text("utf-8") == EXPORT


def test_ids_and_status_go_in_the_comment(tmp_path):
    trees = read(tmp_path, 3 * EXPORT)
    trees[1].status = "flat"
    trees[2].id, trees[2].status, trees[2].comment = "s 1", "partial", "too long"
    write_treebank(trees, tmp_path / "out", "export")
    text = (tmp_path / "out").read_text("utf-8")
    assert [line for line in text.splitlines() if line.startswith("#BOS")] == [
        "#BOS 7",
        "#BOS 8 %% id=7 status=flat",
        "#BOS 9 %% id=s#x20#1 status=partial too long",
    ]
    assert [(tree.id, tree.status, tree.comment) for tree in read(tmp_path, text)] == [
        ("7", "full", None),
        ("7", "flat", None),
        ("s 1", "partial", "too long"),
    ]
