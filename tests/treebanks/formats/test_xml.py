import pytest
from treebank_samples import ALPINO, DISCBRACKET, EXPORT, TIGER, annotation, read, read_strings

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank

VROOT = '<nt id="r" cat="VROOT"><edge idref="s"/><edge label="--" idref="5"/></nt>'
ALPINO_BODY = ALPINO.partition("\n")[2]


def with_phrases(phrases):
    return TIGER.replace("</nonterminals>", phrases + "</nonterminals>")


def tiger(terminals, phrases=""):
    return f"<corpus><s><graph>\n{terminals}\n{phrases}</graph></s></corpus>"


SAME_AS_EXPORT = {
    "tiger": TIGER,
    "VROOT": with_phrases(VROOT),
    "childless phrase": with_phrases('<nt id="x" cat="NP"/>'),
    "empty terminal": TIGER.replace('<t id="2"', '<t id="0" word=""/><t id="2"'),
    "subcorpus": TIGER.replace("<s ", "<subcorpus><s ").replace("</s>", "</s></subcorpus>"),
    "extra layer": TIGER.replace("</graph>", '</graph><sem><fenode idref="9"/></sem>'),
    "namespace": TIGER.replace("<corpus>", '<corpus xmlns="urn:tiger">'),
    "doctype": TIGER.replace("<corpus>", '<!DOCTYPE corpus SYSTEM "absent.dtd"><corpus>'),
    "alpino": ALPINO,
    "index without target": ALPINO.replace("<node index", '<node index="9"/><node index'),
    "phrase of indices": ALPINO.replace(
        "<node index", '<node cat="np"><node index="1"/></node><node index'
    ),
    "gap in positions": ALPINO.replace('begin="4"', 'begin="9"'),
    "comments": ALPINO.replace("<node index", "<!-- shared --><node index"),
}


@pytest.mark.parametrize("name", SAME_AS_EXPORT)
def test_the_same_tree_as_in_export(tmp_path, name):
    [tree] = read(tmp_path, SAME_AS_EXPORT[name])
    assert annotation(tree) == annotation(*read(tmp_path, EXPORT))
    assert tree.id == "7"


def test_a_lone_terminal_without_a_tag(tmp_path):
    assert read_strings(tmp_path, tiger('<t id="1" word="Ja"/>')) == ["(ROOT (-- 0=Ja))"]


def test_unattached_phrases_are_kept(tmp_path):
    terminals = '<t id="1" word="a" pos="X"/><t id="2" word="b" pos="X"/>'
    phrases = '<nt id="p" cat="P"><edge idref="2"/></nt><nt id="q" cat="Q"><edge idref="1"/></nt>'
    assert read_strings(tmp_path, tiger(terminals, phrases)) == ["(ROOT (Q (X 0=a)) (P (X 1=b)))"]


def test_a_second_parent_is_secondary(tmp_path):
    content = TIGER.replace('<edge label="OC"', '<edge label="DA" idref="1"/><edge label="OC"')
    [tree] = read(tmp_path, content)
    assert str(tree) == DISCBRACKET
    assert tree.leaves[0].secondary == (("DA", tree.phrases()[0]),)


@pytest.mark.parametrize("copies", [2, 300])
def test_many_alpino_sentences_in_a_file(tmp_path, copies):
    for content in (copies * ALPINO, f"<treebank>{copies * ALPINO_BODY}</treebank>"):
        assert read_strings(tmp_path, content) == copies * [DISCBRACKET]


def test_each_alpino_file_of_a_folder_has_its_own_encoding(tmp_path):
    text = ALPINO.replace('word="hat"', 'word="&lt;hät"').replace("\n", "\r\n")
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "latin-1"):
        (tmp_path / f"{encoding}.xml").write_bytes(text.encode(encoding))
    assert ["<hät" in tree.words for tree in read_treebank(tmp_path)] == [True] * 4


def test_an_alpino_sentence_goes_by_the_name_of_its_file(tmp_path):
    (tmp_path / "12.xml").write_text(ALPINO.replace(' sentid="7"', ""), "utf-8")
    assert next(read_treebank(tmp_path)).id == "12"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TIGER.replace('idref="4"', 'idref="9"'), "line 10: an edge to 9, which is missing"),
        (TIGER.replace('idref="4"', 'idref="s"'), "line 10: a cycle"),
        (
            TIGER.replace("<nonterminals>", "<nonterminals>" + VROOT).replace('f="4"', 'f="s"'),
            "line 10: a cycle",
        ),
        (TIGER.replace('t id="4"', 't id="1"'), "line 7: two nodes have the id 1"),
        (TIGER.replace('word="hat"', ""), "line 5: the terminal 2 has no word"),
        (TIGER.replace("<s ", '<subcorpus external="file:b.xml"/><s '), "line 3: links are not"),
        (TIGER[:300], r"line \d+: malformed XML"),
        (TIGER.replace("Gruß", "&szlig;"), "line 4: malformed XML"),
        (ALPINO.replace('begin="3"', 'begin="2"'), "line 10: two words are at position 2"),
        (ALPINO.replace('begin="3"', ""), "line 10: the word 'bestellt' has no position"),
        (ALPINO.replace('word="hat"', ""), "line 6: a node has no word"),
        ("<alpino_ds/>", "line 1: the sentence has no words"),
    ],
    ids=range(12),
)
def test_a_fault_is_located(tmp_path, content, message):
    with pytest.raises(TreebankError, match=f"sample, {message}"):
        read(tmp_path, content)


def test_reading_goes_on_after_a_bad_sentence(tmp_path):
    faults = []
    content = ALPINO + ALPINO.replace('begin="3"', "") + ALPINO + "<alpino_ds><node"
    assert read_strings(tmp_path, content, on_invalid=faults.append) == 2 * [DISCBRACKET]
    assert len(faults) == 2


@pytest.mark.parametrize("entity", ['SYSTEM "{}"', '"ha"'])
def test_entities_are_never_declared(tmp_path, entity):
    (tmp_path / "other").write_text("other")
    declaration = f"<!DOCTYPE corpus [<!ENTITY e {entity.format(tmp_path / 'other')}>]>"
    with pytest.raises(TreebankError, match="declares entities"):
        read(tmp_path, declaration + tiger('<t word="&e;"/>'))


def test_the_wrong_format_is_not_an_empty_treebank(tmp_path):
    with pytest.raises(TreebankError, match="no trees in the format alpino"):
        read(tmp_path, TIGER, format="alpino")


def test_2000_levels_of_alpino(tmp_path):
    nodes = 2000 * '<node cat="np">' + '<node begin="0" word="a"/>' + 2000 * "</node>"
    assert len(read(tmp_path, f"<alpino_ds>{nodes}</alpino_ds>")[0].phrases()) == 2000
