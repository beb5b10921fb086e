"""Plain Alpino files are scanned, which must give just what lxml gives."""

import gzip
import os
import random

import pytest
from treebank_samples import ALPINO, TIGER, annotation

from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.formats import alpino
from spacy_disco.treebanks.formats.building import Malformed, Text
from spacy_disco.treebanks.io import reading, scanning

INSERTIONS = [
    *"<>/&\"'=: \t\n\0\x01\x7fé\ufffe\uffffa1",
    *("&amp;", "&lt;", "&quot;", "&#65;", "&x;", "]]>", "<!-- -->", "<?x?>", "<![CDATA[a]]>"),
    *(' word="b"', ' pt=""', ' pos="p"', ' root="a b"', ' cat=""', ' xmlns="u"', ' x:y="z"'),
    *("<node/>", '<node index="1"/>', "<x/>", '<x><node cat="y"/></x>', "<alpino_ds/>"),
    '<sentence sentid="8"/>',
]


def outcome(text):
    found = []
    try:
        for result in alpino.read(Text("sample", [text])):
            is_fault = isinstance(result, Malformed)
            found.append(
                (result.line, str(result)) if is_fault else (result.id, annotation(result))
            )
    except Malformed:
        return "malformed"
    return found


def test_a_plain_file_needs_no_parser(monkeypatch):
    monkeypatch.setattr(alpino, "elements", None)
    [tree] = alpino.read(Text("sample", [ALPINO.replace("hat", "&lt;h&amp;lt;t")]))
    assert "<h&lt;t" in tree.words


@pytest.mark.parametrize("seed", range(4))
def test_a_changed_file_reads_as_with_the_parser(seed):
    generator = random.Random(seed)
    edges = [place + 1 for place, character in enumerate(ALPINO) if character in '">']
    for _ in range(500):
        start = generator.choice(generator.choice([edges, range(len(ALPINO))]))
        end = start + generator.choice([0, 0, 0, 1, 9])
        text = ALPINO[:start] + generator.choice(["", *INSERTIONS]) + ALPINO[end:]
        assert outcome(text) == outcome(text + "<!-- not plain -->"), text


ODD_FILES = [
    ALPINO.encode("latin-1"),
    ALPINO.encode("utf-16"),
    ALPINO.encode("utf-8-sig"),
    ALPINO.replace("\n", "\r\n").encode(),
    gzip.compress(ALPINO.encode()),
    2 * ALPINO.encode(),
    ALPINO.replace('begin="3"', "").encode(),
    ALPINO[:200].encode(),
    TIGER.encode(),
    b"",
]


@pytest.mark.parametrize("as_folder", [True, False])
def test_reading_ahead_changes_nothing(tmp_path, monkeypatch, caplog, as_folder):
    paths = [tmp_path / f"{number}.xml" for number in range(40)]
    for number, path in enumerate(paths):
        plain = ALPINO.replace(' sentid="7"', "").encode()
        path.write_bytes(plain if number % 4 else ODD_FILES[number // 4])

    def events():
        found = []
        caplog.clear()
        sources = [tmp_path] if as_folder else paths
        for tree in read_treebank(*sources, on_invalid=lambda error: found.append(str(error))):
            found.append((tree.id, annotation(tree), list(caplog.messages)))
        return found

    monkeypatch.setattr(scanning, "_BATCH_SIZE", 3)
    monkeypatch.setattr(scanning, "usable_cores", lambda: 3)
    assert sum(tree is not None for tree in scanning.scanned_trees(paths)) == 30
    with_scans = events()
    monkeypatch.setattr(reading, "scanned_trees", lambda paths: [None] * len(paths))
    assert with_scans == events()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_read_ahead(tmp_path):
    os.mkfifo(tmp_path / "pipe.xml")
    assert list(scanning.scanned_trees([tmp_path / "pipe.xml", tmp_path / "no.xml"])) == [None] * 2
