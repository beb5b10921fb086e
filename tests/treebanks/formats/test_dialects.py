import pytest
from penn_samples import shape
from treebank_samples import FILES, read

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank, resolve_traces, write_treebank
from spacy_disco.treebanks.formats.brackets.dialects import detect_dialect
from spacy_disco.treebanks.formats.brackets.leaves import split_lemma
from spacy_disco.treebanks.schemes.traces import overt_words
from spacy_disco.treebanks.statistics import describe


def case(name, **options):
    return list(read_treebank(FILES / name, **options))


def historical(folder, phrases):
    [tree] = read(folder, f"( (IP-MAT {phrases}) (ID A,1))")
    return tree


@pytest.mark.parametrize(
    ("name", "dialect", "sentences"),
    [
        ("historical.psd", "historical", ["She|knew|what|he|baked|.", "and|left|."]),
        ("word-lemma.psd", "icepahc", ["Kettir|sofa|."]),
        ("code-lines.mrg", "penn", ["We|waited|."]),
        ("trace-without-none.mrg", "penn", ["wait"]),
        ("unindented.mrg", "penn", ["owls|hoot|softly"]),
        ("spmrl.ptb", "spmrl", ["Die|Eule|ruft|."]),
        ("braces.mrg", "penn", ["{|1/2|cup|}"]),
        ("sgml.fid", "sgml", ["猫|睡觉|。", "狗|跑|。"]),
        ("lemma-nodes.gld", "greynir", ["Uglur|sofa"]),
        ("word-and-lemma.tbf", "ancora", ["Gatos|duermen"]),
        ("bare-punctuation.ptb", "floresta", ["Gatos|dormem|."]),
        ("bracketed-words.bracket", "bracketed-words", ["burung hantu|tidur"]),
        ("raw-brackets.mrg", "penn", ["owl|(|bird|)"]),
        ("backslash.mrg", "penn", ["owls|:)"]),
        ("inner-unlabelled.mrg", "penn", ["He|said|we|won"]),
        ("untagged.mrg", "untagged", ["Owls|hoot|at|night"]),
        ("negra/negra-corpus.penn", "negra", ["Sie|lacht"]),
    ],
)
def test_the_words_of_each_dialect(tmp_path, name, dialect, sentences):
    assert detect_dialect((FILES / name).read_text("utf-8")).name == dialect
    trees = case(name)
    assert ["|".join(overt_words(tree)) for tree in trees] == sentences
    write_treebank(trees, tmp_path / "again", "bracket")
    assert list(map(str, read_treebank(tmp_path / "again"))) == list(map(str, trees))


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("historical.psd", ["SAMPLE,7.1", "SAMPLE,8.2"]),
        ("sgml.fid", ["1", "2"]),
        ("lemma-nodes.gld", ["a.1"]),
        ("negra/negra-corpus.penn", ["1"]),
        ("two-sentences.xml", ["a7", "a9"]),
    ],
)
def test_ids(name, ids):
    assert [tree.id for tree in case(name)] == ids


@pytest.mark.parametrize(
    ("name", "first_leaf"),
    [
        ("word-lemma.psd", ("NS-N", None, "köttur", None)),
        ("spmrl.ptb", ("ART", "NK", "der", "case=nom|number=sg")),
        ("lemma-nodes.gld", ("no", None, "ugla", None)),
        ("word-and-lemma.tbf", ("n", None, "gato", None)),
        ("bare-punctuation.ptb", ("n", "SUBJ", None, None)),
        ("untagged.mrg", ("--", None, None, None)),
    ],
)
def test_what_a_leaf_holds(name, first_leaf):
    leaf = case(name)[0].leaves[0]
    assert (leaf.label, leaf.function, leaf.lemma, leaf.morph) == first_leaf


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<DOC>\n<P>A title (of sorts)</P>\n<S ID=1>( (IP (VV 跑) (PU 。)) )</S>\n", "跑|。"),
        ("#1 a) text\n(STA+fcl (H+n Gatos) (P+v-fin dormem) (,) (»))", "Gatos|dormem|,|»"),
        ("(STA:fcl (H:n:gato:M_P:: Gatos) (P:v-fin:dormir:PR_3P:: dormem) (.))", "Gatos|dormem|."),
        ("( (META (COMMENT )) (S0 (fs_þf í gegnum (lemma í gegnum)) (grm \\))))", "í gegnum|)"),
        ("(S (sn.e-SUJ *0*) (gv (v duermen dormir)) (Z 0 0) (Fp . .))", "duermen|0|."),
        ("(S (NP-SBJ (*)) (VP (VB (tidur)) (0)) (Z (.)))", "tidur|."),
        ("(S (NP the owl) (VP hoots))", "the|owl|hoots"),
        ("(S (NP (N học sinh)) (VP (V đi)))", "học sinh|đi"),
        ("(S (NN friend(s)) (SYM \\) ($( -))", "friend(s)|\\|-"),
        ("(S (NP (SYM \\)) (RB *really*) (SYM *) (CD 0))", "\\|*really*|*|0"),
        ("(S (META (NN note)) (JJ well-known) (ID x))", "note|well-known|x"),
        ("(S (NP-SBJ *) (WHNP 0) (CD 0))", "0"),
        ("( (IP-MAT (NUM-N 0-0) (C 0) (, *-*) (VB *)) (ID a))", "0|*"),
        ("/~*\nSo (it)\n(A,1)\n*~/\n( (IP-MAT (ADV So) (C 0)) (ID A,1))", "So"),
        ("(NP (JJ well-known))", "well-known"),
        ("(NP (#\n#) (CD 5))", "#|5"),
    ],
)
def test_more_of_each_kind(tmp_path, content, words):
    assert ["|".join(overt_words(tree)) for tree in read(tmp_path, content)] == [words]


def test_a_long_header_does_not_hide_the_dialect(tmp_path):
    [tree] = read(tmp_path, 1000 * "( (CODE <heading>))\n" + "( (IP (C 0) (N a)) (ID 1))\n")
    assert overt_words(tree) == ["a"]


def test_historical_traces_reattach():
    first, _ = map(resolve_traces, case("historical.psd"))
    assert shape(first) == (
        "(IP:MAT (NP:SBJ 0=She) 1=knew "
        "(CP:QUE (IP:SUB (WNP:OB1 2=what) (NP:SBJ 3=he) 4=baked)) 5=.)"
    )


@pytest.mark.parametrize(
    ("moved", "expected"),
    [("(CP-THT-PRN-1 (C that))", "(CP:THT-PRN 2=that)"), ("(ADV-1 that)", "2=that")],
)
def test_extraposition_makes_a_gap(tmp_path, moved, expected):
    tree = historical(tmp_path, f"(NP-SBJ (D This) (CP-THT-PRN *ICH*-1)) (BEP is) {moved}")
    assert shape(resolve_traces(tree)) == f"(IP:MAT (NP:SBJ 0=This {expected}) 1=is)"


def test_a_numeral_and_a_printed_asterisk_stay_words(tmp_path):
    empty = "(NP *speaker+hearer*) (NP-OB1 *を*) (VB *) (NP *-1) (C 0) (X (CODE {COM:x}))"
    tree = historical(
        tmp_path, f"{empty} (NUM 0) (NUM-N 0) (SYM *) (PUNC *) (, *) (ADJ well-known)"
    )
    assert overt_words(tree) == ["0", "0", "*", "*", "*", "well-known"]


def test_a_note_on_reference_is_no_part_of_a_label(tmp_path):
    tree = historical(tmp_path, "(NP-SBJ;{TARO} (NPR;{TARO} 太郎)) (NP;*SBJ* (N 猫))")
    assert shape(tree) == "(IP:MAT (NP:SBJ 0=太郎) (NP 1=猫))"
    assert tree.tags == ["NPR", "N"]


@pytest.mark.parametrize(
    ("word", "lemma"),
    [("Suður-Ameríku", "suður-ameríka"), ("-", "-"), ("e-ð", "eitthvað"), ("oþh", "o-þ-h")],
)
def test_hyphens_in_a_word_or_its_lemma(word, lemma):
    assert split_lemma(f"{word}-{lemma}", "-") == (word, lemma)


def test_brackets_are_written_back_as_they_were_read(tmp_path):
    content = "(NP (-LRB- -LCB-) (CD 1\\/2) (-LRB- [) (CD 3/4))\n(NP (-LRB- {) (SYM \\*))\n"
    write_treebank(map(resolve_traces, read(tmp_path, content)), tmp_path / "out", "bracket")
    assert (tmp_path / "out").read_text("utf-8") == content


def test_a_dissolved_bracket_is_reported(caplog):
    case("inner-unlabelled.mrg")
    assert "inner-unlabelled.mrg, line 1: a bracket without a label is dissolved" in caplog.text


def test_a_dialect_can_be_named():
    assert case("word-lemma.psd", dialect="historical")[0].words[0] == "Kettir-köttur"
    with pytest.raises(TreebankError, match=r"line 1: .* 'hoot' .* dialect penn; --dialect"):
        case("untagged.mrg", dialect="penn")
    with pytest.raises(TreebankError, match="no dialect 'psd'; choose from"):
        case("untagged.mrg", dialect="psd")


@pytest.mark.parametrize(
    ("name", "n_trees", "line"),
    [("comments-between.mrg", 4, 4), ("tab-comments.discbracket", 3, 2)],
)
def test_comments_do_not_spread_a_fault(name, n_trees, line):
    faults = []
    assert len(case(name, on_invalid=faults.append)) == n_trees
    assert [f", line {line}:" in str(fault) for fault in faults] == [True]


def test_a_curly_quote_makes_no_gap():
    assert describe(case("root-punctuation.export"))["gap_degrees"] == [1]


def test_a_real_historical_text(shared):
    trees = list(read_treebank(shared / "data/formats/psd-icepahc"))
    counts = describe(trees)
    assert (counts["sentences"], counts["tokens"], counts["gap_degrees"]) == (130, 2047, [109, 21])
    assert len({tree.id for tree in trees}) == 130
    assert trees[0].words[:3] == ["Hans", "Vöggur", "hafði"]


def test_the_berkeley_parser_has_two_roots():
    [parsed], [gold] = case("berkeley-top.parsed.mrg"), case("berkeley-top.gold.mrg")
    assert str(parsed) == str(gold)


def test_functions_after_an_underscore(tmp_path):
    [tree] = case("underscore-functions.mrg")
    assert tree.words == ["(", "Die", "Eule", "ruft", ")", "."]
    assert tree.tags == ["$(", "ART", "NN", "VVFIN", "$(", "$."]
    assert [(node.label, node.function) for node in tree.phrases()] == [("S", None), ("NP", "SB")]
    [other] = read(tmp_path, "(S (NP (N_NN a)) (VP_2 (V_VM b)))")
    assert [node.label for node in other.root.walk()][2:] == ["NP", "N_NN", "VP_2", "V_VM"]


def test_only_the_punctuation_has_a_lemma(tmp_path):
    [tree] = case("punctuation-lemma.psd")
    assert (tree.words[-1], tree.leaves[-1].lemma) == (".", ".")
    tree = historical(tmp_path, "(N so-so) (, ---) (, ,-,) (N a) (N b) (N c) (N d)")
    assert tree.words[:3] == ["so-so", "---", ","]
