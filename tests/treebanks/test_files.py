import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import pytest
from treebank_samples import ALPINO, DISCBRACKET, EXPORT, read, read_strings

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_lines, read_treebank

FOLDER = {
    "b/1.txt": "(X d)",
    "a/10.xml": "(X c)",
    "a/2.export": "(X b)",
    "a/1": "(X a)",
    "a/empty": "",
    "a/.hidden": "(X hidden)",
    ".git/HEAD": "(X hidden)",
    "__MACOSX/a/1": "(X hidden)",
    "LICENSE.txt": "(c) somebody",
    "Readme.md": "(see the manual)",
}


def words(*sources):
    return "".join(tree.words[0] for tree in read_treebank(*sources))


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def tarred(files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(f"./{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return stream.getvalue()


@pytest.fixture
def folder(tmp_path):
    for name, text in FOLDER.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_is_read_in_natural_order_without_its_readme(folder):
    assert words(folder) == "abcd"


@pytest.mark.parametrize(
    ("name", "is_read"),
    [
        *((name, True) for name in ("copyright-ruling.txt", "license_plates.txt", "SOURCE-12.txt")),
        *((name, True) for name in ("source.txt", "notice.txt", "LICENSE-12.txt", "readme.mrg")),
        *((name, False) for name in ("LICENSE-MIT", "COPYING.LESSER", "README.de.md", "Copyright")),
        *((name, False) for name in ("SOURCE.txt", "licence.txt", "LICENSE-APACHE-2.0.txt")),
    ],
)
def test_only_ancillary_files_are_passed_over_and_named(tmp_path, caplog, name, is_read):
    (tmp_path / "news.txt").write_text("news")
    (tmp_path / name).write_text("other")
    assert ("other" in read_lines(tmp_path)) == is_read
    told = [f"{tmp_path}: passed over, as no part of the corpus: {name}"]
    assert caplog.messages == ([] if is_read else told)


def test_globs_and_several_sources(folder):
    assert words(folder / "b", f"{folder}/a/*.*") == "dbc"
    assert words(f"{folder}/[ab]/**") == "abcd"


def test_a_link_to_an_enclosing_folder_is_not_followed_again(folder):
    (folder / "b" / "loop").symlink_to(folder)
    assert words(folder) == "abcd"


def test_an_unrelated_file_is_passed_over_with_a_warning(folder, caplog):
    (folder / "ids.txt").write_text("1\n2\n")
    (folder / "manual.pdf").write_bytes(b"%PDF-1.4\n\x81\x8d")
    assert words(folder) == "abcd"
    assert "ids.txt: passed over" in caplog.text


def test_a_damaged_treebank_in_a_folder_is_not_passed_over(folder):
    (folder / "3.export").write_text("garbage")
    with pytest.raises(TreebankError, match=r"3\.export: unknown format; name it with --from"):
        words(folder)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_reads_like_its_folder(tmp_path, pack):
    assert [tree.words[0] for tree in read(tmp_path, pack(FOLDER))] == list("abcd")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression(tmp_path, module):
    assert read_strings(tmp_path, module.compress(EXPORT.encode())) == [DISCBRACKET]


def test_a_compact_alpino_corpus(tmp_path):
    (tmp_path / "corpus.data.dz").write_bytes(gzip.compress(3 * ALPINO.encode()))
    (tmp_path / "corpus.index").write_text("1.xml\tA\tcu\n")
    assert list(map(str, read_treebank(tmp_path))) == 3 * [DISCBRACKET]


@pytest.mark.parametrize(
    "archive", [gzip.compress(EXPORT.encode()), zipped(FOLDER), tarred(FOLDER)], ids="gzt"
)
def test_a_truncated_archive(tmp_path, archive):
    with pytest.raises(TreebankError, match="sample: cannot be read to its end"):
        read(tmp_path, archive[:-30])


def test_nesting_is_limited(tmp_path):
    content = EXPORT.encode()
    for _ in range(6):
        content = gzip.compress(content)
    with pytest.raises(TreebankError, match="nested too deeply"):
        read(tmp_path, content)


@pytest.mark.parametrize("content", [EXPORT.encode("latin-1"), zipped({"a": EXPORT})], ids="lz")
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(content))))
    assert list(map(str, read_treebank("-"))) == [DISCBRACKET]


def test_lines_of_plain_text(tmp_path):
    (tmp_path / "text").write_bytes(gzip.compress("süß\r\n\r\na\u2028b".encode("utf-16")))
    assert list(read_lines(tmp_path / "text")) == ["süß", "", "a\u2028b"]


def test_sources_without_a_treebank(tmp_path):
    with pytest.raises(TreebankError, match="there is no treebank in it"):
        words(tmp_path)
    with pytest.raises(TreebankError, match="absent: no such file or folder"):
        words(tmp_path / "absent")
