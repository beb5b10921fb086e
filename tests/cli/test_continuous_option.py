"""`--continuous`, for `parse` and `convert`."""

from pathlib import Path

import pytest

from spacy_disco.treebanks import read_treebank


@pytest.mark.parametrize(
    ("options", "has_gap"), [([], True), (["--continuous"], False), (["--to", "bracket"], False)]
)
def test_parse(command, model, options, has_gap):
    Path("in.txt").write_text("Die Versicherung kann man sparen.\nEr kam.\n")
    code, _, error = command(["parse", str(model), "in.txt", "-o", "out.trees", *options])
    assert not code, error
    assert [tree.is_discontinuous for tree in read_treebank("out.trees")] == [has_gap, False]


def test_convert(command):
    code, output, _ = command("convert starter:en --traces reattach --continuous --to bracket")
    assert not code
    assert "(SBAR (WHNP (WP who)) (S (VP" in output


def test_convert_takes_one_way_to_close_gaps(command):
    code, _, error = command("convert starter:de --continuous --discontinuous split")
    assert "--continuous" in f"{code}{error}"
