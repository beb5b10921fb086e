"""Tregex's syntax, against pytregex, and by example for what that lacks."""

import pickle
import random

import pytest
from pytregex.tregex import TregexPattern
from treebank_samples import FILES, read
from tregex_samples import random_pattern

from spacy_disco.errors import PatternError
from spacy_disco.search import Pattern
from spacy_disco.search.blocks import Block
from spacy_disco.search.hints import Hints
from spacy_disco.search.macros import read_macros
from spacy_disco.search.tregex import basic_category, written
from spacy_disco.treebanks import read_treebank

WORDS = FILES.with_name("search") / "tregex-words.mrg"
TEXT = """
(ROOT (S (NP-SBJ (NP (DT the) (NN owl)) (, ,) (NP (DT the) (JJ old) (JJ old) (NN bird)) (, ,))
  (VP (MD will) (VP (VB know) (SBAR (WHNP-1 (WP who))
    (S (NP-SBJ (-NONE- *T*-1)) (VP (VBD left))))))))
(S (NP=2 (PRP it)) (VP (VBZ is) (NP-PRD (-LRB- -LRB-) (PRP$ its) (NN owl))))
"""


@pytest.fixture
def trees(tmp_path):
    return read(tmp_path, TEXT)


def count(text, trees, **options):
    pattern = pickle.loads(pickle.dumps(Pattern(text, syntax="tregex", **options)))
    return sum(len(pattern.matches(tree)) for tree in trees)


def test_random_patterns_match_as_in_pytregex(tmp_path):
    text = WORDS.read_text() + TEXT[: TEXT.index("(S (NP=2")]
    trees, chance, fruitful = read(tmp_path, text), random.Random(0), 0
    for _ in range(40):
        pattern = random_pattern(chance)
        theirs = TregexPattern(pattern.replace(" | ", " || ")).findall(text)
        assert count(pattern, trees) == len(theirs), pattern
        assert count(pattern, trees, once=True) == len(set(map(id, theirs))), pattern
        fruitful += bool(theirs)
    assert fruitful > 15


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("VBZ < /^is$/", 1),
        ("VBZ !< /^is$/", 1),
        ("/^NP-SBJ/", 2),
        ("/-TMP/", 1),
        ("VP !< /TMP/", 1),
        ("NP [< DT | < PRP]", 1),
        ("@NP [< DT | < PRP]", 3),
        ("S <+(VP) VBZ", 2),
    ],
)
def test_words_are_nodes_and_labels_have_functions(text, expected):
    assert count(text, read_treebank(WORDS)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@NP <, (@NP $+ (/,/ $+ (@NP $+ /,/=comma))) <- =comma", 1),
        ("(NP < JJ=a < JJ=b) : (=a !== =b)", 2),
        ("NP=a < DT : (=a < JJ)", 2),
        ("__=a $+ ~a", 1),
        ("@NP=a < @~a", 2),
        ("@NP=a < ~a", 0),
        ("NN < __=w : (NN !<< =w < ~w)", 0),
        ("DT < __=w : (DT !<< =w < ~w)", 2),
        (r"@SBAR < /^WH.*-([0-9]+)$/#1%i << (-NONE- < /^\*T\*-([0-9]+)$/#1%i)", 1),
        ("/^(.)/#1%first < /^(.)(.)/#2%first", 4),
        ("/^(.)P$/#1%first < /^(.)/#1%first", 6),
        ("/^(.)P$/#1%first !< /^(.)/#1%first", 1),
        ("S ?< (@NP=subject < PRP)", 3),
        ("NP <... { DT ; NN < owl }", 1),
        ("NP <... { DT ; JJ }", 0),
        ("DT .+(JJ) NN", 2),
        ("S <<: left", 0),
        ("VP <<: left", 1),
        ("_ROOT_ <<<-1 owl", 1),
        ("_ROOT_ <<<2 owl", 1),
        ("S == _ROOT_", 1),
        ("VP <= (VP < VB)", 2),
        ("MD | VB < know", 2),
        ("/^NP=2$/", 1),
        ("-LRB- < -LRB-", 1),
        (r"/^PRP\$$/ $+ NN", 1),
        ("VP <# VBD", 1),
        ("NN < /^[a-z&&[^o]]/", 1),
        ("NP $++ NP !$+ /,/", 0),
    ],
)
def test_examples(trees, text, expected):
    assert count(text, trees) == expected


def test_a_word_is_given_as_its_tag(trees):
    [match] = Pattern("VP < (VBZ < __=word) ?< PP=place", syntax="tregex").matches(trees[1])
    assert match.named == {"word": trees[1].leaves[1]}


def test_sisters_are_in_the_order_of_children_across_a_gap(tmp_path):
    trees = read(tmp_path, "(S (VP (NP (N 0=a)) (V 2=c)) (M 1=b))")
    counts = [count(text, trees) for text in ("NP $+ V", "NP . V", "VP $+ M", "S <<<2 b")]
    assert counts == [1, 0, 1, 1]


@pytest.mark.parametrize("label", ["NP", "PRP$", ",", "a/b", "1st", "__", "a b"])
def test_any_label_can_be_written(trees, label):
    trees[1].leaves[0].label = label
    assert count(f"{written(label)} < it", trees) == 1


def test_categories():
    labels = ["NP-SBJ-1", "NP=2", "-NONE-", "-LRB--X", "VP^S", "-", ""]
    assert [*map(basic_category, labels)] == ["NP", "NP", "-NONE-", "-LRB-", "VP", "-", ""]


def test_macros(trees, tmp_path):
    path = tmp_path / "macros"
    path.write_text("# verbs\n@CLAUSE\t(S < (VP < @FINITE))\n\n@FINITE\tMD|VBZ\n")
    macros = read_macros(path)
    assert count("@CLAUSE < @NP", trees, macros=macros) == 2
    with pytest.raises(PatternError, match=r"character 11: expected a label.*MD\|VBZ"):
        Pattern("@CLAUSE < %", syntax="tregex", macros=macros)
    path.write_text("@FINITE MD\n")
    with pytest.raises(PatternError, match="line 1: expected a name, a tab and a pattern"):
        read_macros(path)


def test_hints(trees):
    hints = Hints(Pattern("WHNP < who|whom $ sbar >> TOP", syntax="tregex"))
    hints.note(Block.from_trees(trees))
    assert list(hints.messages()) == [
        "No node is labelled TOP. Whatever a file calls the root, write ROOT.",
        "No node is labelled WHNP. For labels such as WHNP-1, write @WHNP.",
        "No node is labelled sbar. Did you mean SBAR?",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("NP[function=SB]", "character 3: expected a relation"),
        ("VP ^< NP", "character 4: expected a relation"),
        ("NP < *", "character 6: expected a label"),
        ('NP < "a"', "character 6: expected a label"),
        ("A $5 B", "character 4: expected a label"),
        ("A $+(B) C", "character 9: expected a relation"),
        ("A <+(B < C) D", "character 8: expected a closing bracket, as a chain"),
        ("A <+ B", "character 6: expected the nodes of the chain"),
        ("NP < PRP$", r"character 9: \$ is a relation; for the label write /\^PRP"),
        ("@NP|@VP", "character 5: expected a label; @ and ! go before the first"),
        ("A <... { B ; C", "character 15: expected ; or }"),
        ("A [< B", r"character 7: .* closing bracket \]"),
        ("A=a < B=a", "character 9: two nodes are named a"),
        ("A [< B=b | < ~b]", "character 15: no node before this one is named b"),
        ("A !< B=b", "b names a node that must not be there"),
        ("/a/#1%x", "character 5: the regular expression has no group 1"),
        ("a#1%x", "a variable group needs one regular expression"),
        ("A " + "!" * 2000 + "< B", "nested more than 50 deep"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_understood_is_refused(text, message):
    with pytest.raises(PatternError, match=message):
        Pattern(text, syntax="tregex")
