"""What `parse` finds in its input, before any pipeline sees it."""

import gzip
import json
import re
from pathlib import Path

import pytest

from spacy_disco.errors import TreebankError
from spacy_disco.jobs.inputs import InputReader, Trees
from spacy_disco.treebanks.io.reading import TreebankReader
from spacy_disco.treebanks.texts.fields import Fields

CASES = Path(__file__).parents[2] / "cases" / "files"
BOTH = [("a1", "Yes, café."), ("a2", "No.")]
CONLLU = """# sent_id = s1
# text = Au  lit, don't!
1-2	Au	_	_	_	_	_	_	_	_
1	À	à	ADP	_	_	3	case	_	_
2	le	le	DET	_	Number=Sing	3	det	_	_
3	lit	lit	NOUN	NC	_	0	root	_	SpaceAfter=No
3.1	va	_	_	_	_	_	_	_	_
4	,	,	PUNCT	_	_	3	punct	_	_
5-6	don't	_	_	_	_	_	_	_	SpaceAfter=No
5	do	do	AUX	_	_	3	dep	_	_
6	n't	not	PART	_	_	3	dep	_	_
7	!	!	PUNCT	_	_	3	punct	_	_

1	Hi	_	INTJ	_	_	0	root	_	SpaceAfter=No
2	.	_	PUNCT	_	_	1	punct	_	_
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(source, kind=None, text=None, id=None, gold_tags=False):
    files = InputReader(kind, Fields(text, id), gold_tags, TreebankReader()).read(str(source))
    return [x for file in files for x in (file.trees if isinstance(file, Trees) else file.passages)]


def passages(name, content, **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read(name, **options)


def texts(name, content, **options):
    return [(passage.source, passage.text) for passage in passages(name, content, **options)]


@pytest.mark.parametrize("name", ["in.csv", "IN.TSV", "in.txt", "in"])
@pytest.mark.parametrize(
    "content",
    [
        'id,text\na1,"Yes, café."\na2,No.',
        'id,text\ra1,"Yes, café."\ra2,No.\r',
        'id, text\na1, "Yes, café."\na2, No.\n',
        "\ufeffID;Text \r\na1;Yes, café.\r\n;\r\n\r\na2;No.\r\n",
        "sep=;\nid;text\na1;Yes, café.\na2;No.\n".encode("cp1252"),
        "text\tid\r\nYes, café.\ta1\r\nNo.\ta2\r\n".encode("utf-16"),
        "id|text\na1|Yes, café.\na2|No.\n",
        'Text,,\nExported,May,\n,,\nid,text,\na1,"Yes, café.",\na2,No.,\n',
        'Reviews, all of them\n\nid,text\na1,"Yes, café."\nid,text\na2,No.\n',
        gzip.compress(b'id,text\na1,"Yes, caf\xc3\xa9."\na2,No.\n', mtime=0),
        '{"id": "a1", "text": "Yes, café."}\n\n{"Text": "No.", "ID": "a2"}',
        json.dumps([{"id": id, "text": text} for id, text in BOTH], indent=2),
    ],
)
def test_records_as_people_save_them(name, content):
    assert texts(name, content) == BOTH


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", 'n,text\n1,"A\r\nb "" c"\n2, D', [("a.csv:2", 'A\r\nb " c'), ("a.csv:4", " D")]),
        ("a.csv", 'text\nA, b\n"C," he said', [("a.csv:2", "A, b"), ("a.csv:3", '"C," he said')]),
        ("a.tsv", 'id\ttext\n1\t"A\n2\t"B" c\n3\tD"', [("1", '"A'), ("2", '"B" c'), ("3", 'D"')]),
        ("a.tsv", 'id\ttext\n1\t"A\nb"\n', [("1", "A\nb")]),
        ("a.csv", "id,text\n007," + "a" * 200_000, [("007", "a" * 200_000)]),
        ("a.csv", "id,text\n,A\n", [("a.csv:2", "A")]),
        ("a.csv", "id,text\n", []),
        ("a.csv", "", []),
        ("a", '{"id": 1.10, "text": "A\\ud83d"}\n{"text": 5}', [("1.10", "A\ufffd"), ("a:2", "5")]),
        ("a", '[{"text": "A"}, {"text": "B"}]', [("a#1", "A"), ("a#2", "B")]),
        ("a", '{"text": "A", "constituents": []}', [("a:1", "A")]),
        ("a.csv", "text\nA\nB, text, c", [("a.csv:2", "A"), ("a.csv:3", "B, text, c")]),
    ],
    ids=range(12),
)
def test_a_text_stays_as_it_is_given(name, content, expected):
    assert texts(name, content) == expected


def test_named_fields():
    assert texts("a", "Key,Body,text\nk,A,B\n", text="body", id="key") == [("k", "A")]
    assert texts("a", "body\nA, b\n", text="body") == [("a:2", "A, b")]
    assert texts("a", '{"review": {"body": "A"}}', text="review.body") == [("a:1", "A")]
    assert texts("a.txt", "Plain.\n", text="body") == [("a.txt:1", "Plain.")]
    [tagged] = passages("a.csv", "body\nA/X  b/Y\n", kind="tagged", text="body")
    assert [word[:4] for word in tagged.words] == [("A", 0, 1, "X"), ("b", 5, 6, "Y")]


def test_records_without_text_are_counted(caplog):
    assert texts("a.csv", "id,text\n1,A\n2,\n3\n") == [("1", "A"), ("2", ""), ("3", "")]
    assert "without a tree: 2, the first on line 3" in caplog.text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", "id,body\n1,A\n", "a, line 1: there is no field 'text'; the fields are 'id', 'body'"),
        (
            "a.csv",
            "Title\n\nid;body\n1;A\n",
            "line 3: there is no field 'text'; the fields are 'id'",
        ),
        ("a.csv", "id,body,type\n1,A,text\n2,B,link\n", "the fields are 'id', 'body', 'type'"),
        ("a.txt", "1\tThe dog barked.\n2\tIt was late.\n", "is plain text, add --input text"),
        ("a.csv", "text,text\nA,B\n", "2 fields are called 'text'"),
        ("a.csv", "id,text\n1,A\n2,B, c\n", "a.csv, line 3: 3 cells under a header of 2"),
        ("a.csv", 'id,text\n1,"A\n2,B\n', "a.csv, line 2: the quotes of this row do not pair"),
        (
            "a",
            '{"text": "A"}\n{"body": "B"}',
            "line 2: there is no field 'text'; the fields are 'b",
        ),
        ("a", '{"text": "A"}\n{"text": "B"\n{"text": "C"}', "a, line 2: what starts here is not"),
        ("a", '{"text": ["A"]}', "line 1: the field 'text' is no string"),
        ("a.jsonl", '"A"', 'line 1: expected an object such as {"text"'),
        ("a", '[{"text": "A"},', "may be cut short"),
        ("a", CONLLU.replace("\n\n", "\n"), "a, line 13: expected word 8, found '1'"),
        ("a.conllu", "1\tHi\t_\n", "line 1: a row of CoNLL-U has 10 columns, and this has 3"),
        ("a.xlsx", "", "save it as CSV"),
    ],
)
def test_an_error_names_its_place_and_cause(name, content, message):
    with pytest.raises(TreebankError, match=re.escape(message)):
        passages(name, content)


def test_a_named_id_must_be_there():
    with pytest.raises(TreebankError, match=r"no field 'key'.*--id-field"):
        passages("a.csv", "id,text\n1,A\n", id="key")


@pytest.mark.parametrize(
    "prose",
    [
        "(Beifall im Saal (Zuruf von links))\n(Lachen im Saal (sehr laut))",
        "(1) Das Gesetz gilt.\n(2) Es gilt (siehe Absatz (1)).",
        "(Applause (loud cheers))",
        "(Beifall (SPD))",
        "(AP) The vote failed (see box (A)).",
        "(a) (b)\n(c)",
        "[1] See above.\n{Laughter}",
        "Well, yes\nOh, no\nHi, you",
        "Images, text, and video",
        "Images, text, and video\nOne, two, and three",
        "1,000 people came\n2,000 left",
        "\tIndented.\n\tAgain.",
        "# A heading\ntext",
    ],
)
def test_prose_is_read_line_by_line(prose):
    assert [text for _, text in texts("in", prose)] == prose.split("\n")


@pytest.mark.parametrize(
    "trees",
    ["(S (UH Hi))", "( (S (NP I) (VP ran)) )", "(smain (noun ik) (verb loop))", "(s (n 0=a))"],
)
def test_trees_are_not_taken_for_prose(trees):
    [tree] = passages("in", trees)
    assert tree.source == "in#1"


@pytest.mark.parametrize(
    "name", ["historical.psd", "sgml.fid", "spmrl.ptb", "untagged.mrg", "negra/negra-corpus.penn"]
)
def test_dialects_are_trees_under_any_name(name):
    found = passages("in", (CASES / name).read_bytes())
    assert list(map(str, found)) == list(map(str, TreebankReader().read(CASES / name)))


def test_the_user_can_insist_on_text():
    assert texts("a.csv", "id,text\n", kind="text") == [("a.csv:1", "id,text")]


def test_notes_beside_a_treebank_are_passed_over(caplog):
    Path("in").mkdir()
    Path("in/a.mrg").write_text("(S (UH Hi))")
    Path("in/b.csv").write_text("id,text\nb,Hello")
    Path("in/notes").write_text("Checked in May.")
    tree, passage = read("in")
    assert (tree.words, passage.text) == (["Hi"], "Hello")
    assert "notes: passed over" in caplog.text


def test_conllu_keeps_its_words_with_their_offsets():
    first, second = passages("in", CONLLU.replace("\n", "\r\n"), gold_tags=True)
    assert (first.source, second.source) == ("s1", "in:14")
    assert first.words[1:3] == [
        ("le", 0, 2, "DET", "le", "Number=Sing", "DET"),
        ("lit", 4, 7, "NC", "lit", None, "NOUN"),
    ]
    spelled = [first.text[word.start : word.end] for word in first.words]
    assert spelled == ["Au", "Au", "lit", ",", "do", "n't", "!"]
    assert [word[:3] for word in second.words] == [("Hi", 0, 2), (".", 2, 3)]
