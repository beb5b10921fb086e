from itertools import islice

import pytest
from treebank_samples import annotation

from spacy_disco.treebanks import read_treebank, standard_split, write_treebank

SIZES = {
    "alpino": {"train": (23_113, 274_341), "dev": (714, 13_870), "test": (714, 14_703)},
    "pcc": {"train": (1748, 26_743), "dev": (215, 3152), "test": (230, 3327)},
}


@pytest.mark.parametrize("part", ["train", "dev", "test"])
@pytest.mark.parametrize("name", SIZES)
def test_sizes_and_round_trips(unpacked, tmp_path, name, part):
    trees = standard_split(name, unpacked(name), part)
    sentences = tokens = 0
    # In batches, because 23,000 trees in memory keep the garbage collector busy.
    while batch := list(islice(trees, 200)):
        sentences, tokens = sentences + len(batch), tokens + sum(map(len, batch))
        copies = []
        for format in ("export", "discbracket"):
            write_treebank(batch, tmp_path / f"{sentences}.{format}", format)
            copies.append(read_treebank(tmp_path / f"{sentences}.{format}"))
        for tree, from_export, from_discbracket in zip(batch, *copies, strict=True):
            expected = annotation(tree)
            assert (from_export.id, annotation(from_export)) == (tree.id, expected)
            assert str(from_discbracket) == expected[0]
    assert (sentences, tokens) == SIZES[name][part]


def test_alpino_is_read_as_disco_dop_reads_it(shared, unpacked):
    trees = standard_split("alpino", unpacked("alpino"), "test")
    reference = read_treebank(shared / "reference" / "alpino-test.gold.export")
    assert [annotation(t) for t in trees if len(t) <= 40] == list(map(annotation, reference))


def test_discbracket_is_written_as_disco_dop_writes_it(shared, tmp_path):
    reference = shared / "reference" / "fragments-input.discbracket"
    write_treebank(read_treebank(reference), tmp_path / "copy", "discbracket")
    assert (tmp_path / "copy").read_bytes() == reference.read_bytes()


def test_craft_keeps_its_traces_and_function_tags(unpacked, tmp_path):
    for path in sorted((unpacked("craft") / "penn").iterdir())[:5]:
        write_treebank(read_treebank(path), tmp_path / "copy", "bracket")
        copy = (tmp_path / "copy").read_text("utf-8").replace("(ROOT", "(")
        assert "".join(copy.split()) == "".join(path.read_text("utf-8").split())


@pytest.mark.parametrize(
    ("folder", "size"),
    [
        ("alpino-alpinocorpus", 5),
        ("alpino-corpus2alpino", 7),
        ("evalb-sample", 49),
        ("export-treetools", 1),
        ("tigerxml-korpling", 2),
    ],
)
def test_the_files_of_other_tools(shared, folder, size):
    assert len(list(read_treebank(shared / "data" / "formats" / folder))) == size
