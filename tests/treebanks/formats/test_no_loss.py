"""Every tree of an input is either read or reported, whatever the format."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from treebank_samples import FILES, read

from spacy_disco import Node, Tree
from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank, write_treebank
from spacy_disco.treebanks.io.reading import UnreadableFile

SIZE = 6
# `@` is the sentence's number.
PENN = "( (S (NP (NN w@)) (VP (VB x))))"
EXPORT = "#BOS @\nw@\tNN\t--\tSB\t500\nx\tVB\t--\tHD\t500\n#500\tS\t--\t--\t0\n#EOS @"
TIGER = """<s id="s@"><graph><terminals><t id="a" word="w@"/><t id="b" word="x"/></terminals>
<nonterminals><nt id="c" cat="S"><edge idref="a"/></nt></nonterminals></graph></s>"""
ALPINO = """<alpino_ds><node cat="top"><node begin="0" word="w@"/>
<node begin="1" word="x"/></node></alpino_ds>"""
CONLLU = """# sent_id = @
1\tw@\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_
2\tx\t_\tVERB\t_\t_\t0\troot\t_\t_"""
RECORD = Tree(Node("ROOT", [Node("S", [Node("NN", index=0)])]), ["w@"]).to_dict()
JSON = json.dumps(RECORD)


def cut_short(text):
    return text[:-1]


def lacking(pattern):
    return lambda text: re.sub(pattern, "", text, count=1)


BRACKETS = [cut_short, lacking(r"\("), lambda text: text + ")", lambda text: text[:9]]
OBJECTS = [cut_short, lacking('"word"'), lacking(":"), lambda text: text[:50]]
ROWS = [
    lacking("NOUN\t"),
    lacking("1\tw.*\n"),
    lacking("\n2\tx.*"),
    lacking("(?s)\n.*"),
    lambda text: text.replace("0\troot", "1\tobj"),
]
# The sentence, what stands around each, the ways to damage it, and the format to name.
CASES = {
    "bracket": (PENN, "{}\n", BRACKETS, "bracket"),
    "bracket with headers": (PENN[2:-1], "# sentence\n{}\n", BRACKETS, "bracket"),
    "bracket in paragraphs": ("(S (NP (NN w@))\n   (VP (VB x)))", "{}\n\n", BRACKETS, "bracket"),
    "bracket in XML": (PENN, "<s>\n<raw>(a) b</raw>\n<tree>{}</tree>\n</s>\n", BRACKETS, "bracket"),
    "bracket in one line of XML": (PENN, "<s><n>1</n><tree>{}</tree></s>", BRACKETS, "bracket"),
    "discbracket": ("(ROOT (S (NN 0=w@) (VB 1=x)))", "{}\n\n", BRACKETS, "discbracket"),
    "export": (EXPORT, "{}\n", [lacking("#BOS.*\n"), lacking("#500.*\n"), lacking("NN")], "export"),
    "export without an end": (EXPORT, "{}\n", [lacking("#EOS.*")], "export"),
    "tiger": (TIGER, "{}\n", [lacking('word="x"'), lacking('id="a"'), cut_short], "tiger"),
    "alpino": (ALPINO, "{}\n", [lacking('begin="1"'), lacking("</node>")], "alpino"),
    "conllu": (CONLLU, "{}\n\n", ROWS, "conllu"),
    "jsonl": (JSON, "{}\n", OBJECTS, "jsonl"),
    "json on one line": (JSON, "{} ", OBJECTS, "json"),
    "indented json": (json.dumps(RECORD, indent=1), "{}\n", OBJECTS, "json"),
}


@pytest.mark.parametrize("case", CASES)
@settings(max_examples=25)
@given(data=st.data())
def test_every_tree_is_read_or_reported(tmp_path_factory, case, data):
    sentence, frame, damages, format = CASES[case]
    victims = data.draw(st.sets(st.integers(0, SIZE - 1), max_size=3))
    if case == "bracket":
        # A lost `)` and a lost `(` on the next line make one sound tree, if nothing parts them.
        victims -= {number + 1 for number in victims}
    content = ""
    for number in range(SIZE):
        text = sentence.replace("@", str(number))
        if number in victims:
            text = data.draw(st.sampled_from(damages))(text)
        elif number and case != "bracket":
            # Without a comment or an empty line, only its root sets an indented tree apart.
            text = re.sub("(?m)^", data.draw(st.sampled_from(["", "  ", "\t"])), text)
        content += frame.format(text)
    faults = []
    trees = read(tmp_path_factory.getbasetemp(), content, format=format, on_invalid=faults.append)
    sound = [f"w{number}" for number in range(SIZE) if number not in victims]
    found = [tree.words[0] for tree in trees]
    if faults and isinstance(faults[-1], UnreadableFile):
        assert format in ("tiger", "alpino")
        assert found == sound[: len(found)]
    else:
        assert (found, len(faults)) == (sound, len(victims))


def skipping(folder, content):
    faults = []
    trees = read(folder, content, on_invalid=faults.append)
    return [" ".join(tree.words) for tree in trees], list(map(str, faults))


def test_an_indented_tree_after_a_broken_one(tmp_path):
    sentences, faults = skipping(tmp_path, (FILES / "indented-after-broken.ptb").read_bytes())
    assert (sentences, len(faults)) == (["Coruja dorme", "Chove ."], 1)
    sentences, faults = skipping(tmp_path, "(TOP (S (X a)\n  (TOP (S (X b)))\n(TOP (X c))")
    assert (sentences, len(faults)) == (["b", "c"], 1)


def test_the_phrases_of_a_double_spaced_tree_are_no_sentences(tmp_path):
    tree = "(S\n\n  (NP (X a))\n\n  (VP (X b)))\n\n"
    sentences, faults = skipping(tmp_path, tree + tree.replace(")))", "))") + tree)
    assert (sentences, len(faults)) == (["a b", "a b"], 1)


def test_a_report_names_all_lines_that_are_skipped(tmp_path):
    sentences, [fault] = skipping(tmp_path, "(S (X a))\n(S (X b)\n  (S (X c))\n(S (X d))")
    assert sentences == ["a", "d"]
    assert fault.endswith("lacks a closing bracket (lines 2 to 3)")


def test_trees_in_xml():
    trees = read_treebank(FILES / "trees-in-xml.xml")
    expected = [("a/1", ["A", "coruja", "dorme", "."]), ("a/2", ["Chove", "."])]
    assert [(tree.id, tree.words) for tree in trees] == expected


@pytest.mark.parametrize(
    ("element", "sentence"),
    [
        ("<x>(s (n a) (v b))</x>", "a b"),
        ("<x>(S (NP\n(N a))\n(V b))</x><raw>(see (a) above)</raw>", "a b"),
        ("<x><![CDATA[(S (N a) (V b))]]></x>", "a b"),
        ("<x>(S (SYM <b>) (SYM </b>) (SYM <) (CC &amp;))</x>", "<b> </b> < &"),
        ("<tree>(N a)</tree>", "a"),
    ],
)
def test_where_a_tree_may_stand_in_markup(tmp_path, element, sentence):
    content = f"<all>\n<y>(S (N z))</y>\n<s><raw>(a) b</raw>{element}</s>\n</all>"
    assert skipping(tmp_path, content) == (["z", sentence], [])


@pytest.mark.parametrize(
    "content",
    [
        "<corpus><annotation>full</annotation><text>Owls hoot.</text></corpus>",
        "<corpus><body><sentence><graph><terminals/></graph></sentence></body></corpus>",
    ],
)
def test_other_xml_is_no_empty_treebank(tmp_path, content):
    with pytest.raises(TreebankError, match="--from"):
        read(tmp_path, content)


@pytest.mark.parametrize("format", ["tiger", "json", "export", "bracket"])
def test_a_treebank_without_trees_gives_a_warning(tmp_path, caplog, format):
    write_treebank([], tmp_path / "empty", format)
    assert list(read_treebank(tmp_path / "empty")) == []
    assert re.search("empty: the file (is empty|has no trees)", caplog.text)


@settings(max_examples=40)
@given(st.lists(st.sampled_from(["\x1b", "\0", "\uffff", "#", "x1B", "x23", "\r"]), min_size=1))
def test_control_characters_survive_tiger_xml(tmp_path_factory, parts):
    text, path = "".join(parts), tmp_path_factory.getbasetemp() / "control.xml"
    leaf = Node(text, index=0, function=text, lemma=text, morph=text)
    write_treebank([Tree(Node("ROOT", [Node(text, [leaf])]), [text], text)], path, "tiger")
    [tree] = read_treebank(path)
    [leaf], [phrase] = tree.leaves, tree.phrases()
    values = {tree.id, *tree.words, phrase.label, leaf.label, leaf.function, leaf.lemma, leaf.morph}
    assert values == {text}
