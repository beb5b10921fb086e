import pytest
from treebank_samples import DISCBRACKET, SAMPLES, TIGER, read, read_strings

from spacy_disco.errors import TreebankError

ASCII_TREES = 20_000 * "(X a)\n"


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings_and_line_ends(tmp_path, format, encoding, newline):
    content = SAMPLES[format].rstrip().replace("\n", newline).encode(encoding)
    assert read_strings(tmp_path, content) == [DISCBRACKET]


@pytest.mark.parametrize("word", ["„schön“", "5€", "één", "l’été", "µm", "Bärenstraße"])
def test_windows_1252(tmp_path, word):
    assert read(tmp_path, f"(X {word})".encode("cp1252"))[0].words == [word]


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_the_first_non_ascii_byte_may_come_late(tmp_path, encoding):
    trees = read(tmp_path, f"{ASCII_TREES}(X süß)".encode(encoding))
    assert (len(trees), trees[-1].words) == (20_001, ["süß"])


def test_files_joined_with_their_byte_order_marks(tmp_path):
    assert len(read(tmp_path, 2 * "(X a)\n".encode("utf-8-sig"))) == 2


def test_an_xml_declaration_counts_unless_it_is_stale(tmp_path):
    polish = TIGER.replace("UTF-8", "ISO-8859-2").replace("Grüße", "łódź")
    assert read(tmp_path, polish.encode("iso-8859-2"))[0].words[0] == "łódź"
    assert read(tmp_path, polish.encode("utf-8"))[0].words[0] == "łódź"


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Привет", "cp1251"),
        ("καλημέρα", "cp1253"),
        ("我们今天去学校", "gbk"),
        ("miała", "cp1250"),
        ("Bürger", "mac_roman"),
        ("schön", "cp850"),
    ],
)
def test_other_code_pages_must_be_named(tmp_path, word, encoding):
    content = f"(X a)\n(X {word})".encode(encoding)
    with pytest.raises(TreebankError, match=r"sample, line 2: .* --encoding"):
        read(tmp_path, content)
    assert read(tmp_path, content, encoding=encoding)[1].words == [word]


@pytest.mark.parametrize("encodings", [("utf-8", "latin-1"), ("latin-1", "utf-8")])
def test_mixed_encodings_are_refused(tmp_path, encodings):
    first, last = ("(X süß)\n".encode(encoding) for encoding in encodings)
    with pytest.raises(TreebankError, match=r"line 20002: .* --encoding"):
        read(tmp_path, first + ASCII_TREES.encode() + last)


def test_an_unknown_encoding(tmp_path):
    with pytest.raises(TreebankError, match="unknown encoding 'klingon'"):
        read(tmp_path, "(X a)", encoding="klingon")
