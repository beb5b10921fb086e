"""CoNLL-U as a treebank, and as output."""

import conllu
import pytest
from treebank_samples import FILES, read
from ud_samples import FRENCH, outline

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.formats.conllu import write
from spacy_disco.treebanks.formats.conllu_trees import with_whole_tokens


def written(*trees):
    return "".join(write(trees))


def test_the_leaves_are_the_words(tmp_path):
    [tree] = read(tmp_path, FRENCH.replace("\n", "\r\n"))
    assert outline(tree) == "(S (NP (NP Le chat) (PP de (NP le voisin))) (VP (NP l') attrape) .)"
    cat = tree.leaves[1]
    assert (tree.id, cat.label, cat.lemma, cat.morph) == ("fable-1", "NOUN", "chat", "Number=Sing")
    assert tree.offsets[2:] == [(8, 10), (8, 10), (11, 17), (18, 20), (20, 27), (27, 28)]


def test_a_file_without_comments():
    [tree] = read_treebank(FILES.with_name("batch") / "tiny.conllu")
    assert outline(tree) == "(S (NP Le chat) (VP dort))"
    assert written(tree).startswith("# sent_id = 1\n# text = Le chat dort\n1\tLe\tle\tDET\t_")


def test_brackets_may_have_its_comments(tmp_path):
    [tree] = read(tmp_path, "# sent_id = 1\n# text = Hi\n(S (UH Hi))\n")
    assert tree.words == ["Hi"]


def test_nothing_is_lost(tmp_path):
    assert written(*read(tmp_path, FRENCH)) == FRENCH


def test_other_dependencies_drop_the_enhanced_ones(tmp_path):
    [tree] = read(tmp_path, FRENCH)
    tree.id, tree.phrases()[1].function = "new", "vocative"
    [sentence] = conllu.parse(written(tree))
    assert [token["id"] for token in sentence] == [1, 2, (3, "-", 4), 3, 4, 5, 6, 7, 8]
    assert (sentence[1]["deprel"], sentence[1]["misc"]) == ("vocative", {"Gloss": "cat"})
    assert {token["deps"] for token in sentence} == {None}
    assert (sentence.metadata["sent_id"], sentence.metadata["newdoc id"]) == ("new", "fables")


def test_offsets_give_the_spaces(tmp_path):
    [tree] = read(tmp_path, FRENCH)
    tree.conllu = ()
    [sentence] = conllu.parse(written(tree))
    assert sentence.metadata["text"] == "Le chat de le voisin l'attrape."
    assert [t["form"] for t in sentence if t["misc"] == {"SpaceAfter": "No"}] == ["l'", "attrape"]


def test_traces_are_no_words():
    [sentence] = conllu.parse(written(*read_treebank(FILES / "trace.mrg")))
    assert [token["form"] for token in sentence] == ["Kim", "tried", "to", "go", "."]
    assert (sentence[0]["head"], sentence[0]["deprel"]) == (2, "SBJ")


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("_", "line 6: word 2 has no head"),
        ("9", "line 6: the head of word 2 is '9', and must be a number from 0 to 8"),
        ("x", "line 6: the head of word 2 is 'x'"),
        ("5", "line 1: a cycle"),
        ("2", "line 1: a cycle"),
    ],
)
def test_a_bad_sentence_costs_only_itself(tmp_path, head, message):
    file = tmp_path / "bad.conllu"
    file.write_text(FRENCH.replace("7\tnsubj", f"{head}\tnsubj") + FRENCH, "utf-8")
    with pytest.raises(TreebankError, match=message):
        list(read_treebank(file))
    assert len(list(read_treebank(file, on_invalid=lambda error: None))) == 1


def test_other_relations_get_a_warning(tmp_path, caplog):
    read(tmp_path, FRENCH.replace("\tnsubj", "\tSB").replace("\tobj", "\tOA"))
    assert "relations such as OA, SB are not those of Universal Dependencies" in caplog.text


def test_a_contraction_as_a_tokenizer_meets_it(tmp_path):
    [tree] = read(tmp_path, FRENCH)
    assert "(PP du (NP voisin))" in outline(with_whole_tokens(tree, str.split))
    assert with_whole_tokens(tree, lambda text: ["de", "le"]) is tree
