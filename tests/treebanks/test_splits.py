import shutil

import pytest
from treebank_samples import EXPORT, FILES, TIGER

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import standard_split


def ids(name, path, part):
    return [tree.id for tree in standard_split(name, path, part)]


def write_export(path, numbers):
    path.write_text("".join(f"#BOS {n}\na X -- -- 0\n#EOS {n}\n" for n in numbers))


@pytest.mark.parametrize("inner", ["", "Treebank"])
def test_alpino(tmp_path, inner):
    for name in ("cdb/9", "cdb/10", "cdb/0", "cdb/11", "qa/20", "noisy/1", "LassySample2/1"):
        path = tmp_path / inner / f"{name}.xml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text('<alpino_ds><node begin="0" word="ja"/></alpino_ds>')
    parts = [ids("alpino", tmp_path, part) for part in ("train", "dev", "test")]
    assert parts == [["11", "20"], ["9"], ["0", "10"]]


@pytest.mark.parametrize("inner", ["", "syntax"])
def test_pcc_goes_by_position(tmp_path, inner):
    (tmp_path / inner).mkdir(exist_ok=True)
    for number in range(5, 16):
        write_export(tmp_path / inner / f"maz-{number}.xml", [number])
    assert (ids("pcc", tmp_path, "test"), ids("pcc", tmp_path, "dev")) == (["5", "15"], ["14"])


@pytest.mark.parametrize(
    ("name", "train", "dev", "test"),
    [
        ("negra", [1, 18602], [19603, 20602], [18603, 19602]),
        ("tiger", [2, 9, 12], [1, 11], [10, 20]),
    ],
)
def test_splits_by_sentence_number(tmp_path, name, train, dev, test):
    write_export(tmp_path / "corpus.export", sorted(train + dev + test))
    parts = [list(map(int, ids(name, tmp_path, part))) for part in ("train", "dev", "test")]
    assert parts == [train, dev, test]


def test_two_copies_of_a_treebank_are_refused(tmp_path):
    write_export(tmp_path / "old.export", [1])
    write_export(tmp_path / "new.export", [1])
    with pytest.raises(TreebankError, match="sentence 1 occurs twice"):
        ids("negra", tmp_path, "train")


@pytest.mark.parametrize("name", ["alpino", "pcc", "negra", "unheard-of"])
def test_an_absent_treebank(tmp_path, name):
    with pytest.raises(TreebankError):
        ids(name, tmp_path, "dev")


@pytest.mark.parametrize(
    ("trees", "lists"), [("", ""), ("structural-annotation/treebank", "articles")]
)
def test_craft_goes_by_its_lists(tmp_path, trees, lists):
    for folder in (tmp_path / trees / "penn", tmp_path / lists / "ids"):
        folder.mkdir(parents=True)
    for article in "123":
        (tmp_path / trees / "penn" / f"{article}.tree").write_text(f"( (NP (CD {article})) )")
    (tmp_path / lists / "ids" / "craft-ids-dev.txt").write_text("3\r\n1\r\n\r\n")
    assert [tree.words for tree in standard_split("craft", tmp_path, "dev")] == [["3"], ["1"]]
    with pytest.raises(TreebankError, match=r"ids/craft-ids-test\.txt"):
        standard_split("craft", tmp_path, "test")


def test_the_wall_street_journal_goes_by_section(tmp_path):
    with pytest.raises(TreebankError, match=r"wsj_2300\.mrg"):
        (tmp_path / "wsj_2300.pos").write_text("a/DT")
        standard_split("ptb", tmp_path, "test")
    for section in ("01", "02", "21", "22", "23", "24"):
        (tmp_path / section).mkdir()
        (tmp_path / section / f"wsj_{section}01.mrg").write_text(f"( (NP (CD {section})) )")
    parts = (standard_split("ptb", tmp_path, part) for part in ("train", "dev", "test"))
    assert [[tree.words[0] for tree in part] for part in parts] == [["02", "21"], ["22"], ["23"]]
    (tmp_path / "WSJ_2301.MRG").write_text("( (NP (CD 23)) )")
    with pytest.raises(TreebankError, match="occurs twice"):
        standard_split("ptb", tmp_path, "test")


def test_one_copy_is_taken_from_an_archive_with_several(tmp_path):
    archive = shutil.make_archive(tmp_path / "negra", "gztar", FILES / "negra")
    for path in (FILES / "negra", archive):
        assert [tree.words for tree in standard_split("negra", path, "train")] == [["Sie", "lacht"]]
    (tmp_path / "tiger").mkdir()
    for name, content in {"tiger.xml": TIGER, "tiger.export": EXPORT}.items():
        (tmp_path / "tiger" / name).write_text(content, "utf-8")
    assert [tree.id for tree in standard_split("tiger", tmp_path / "tiger", "train")] == ["7"]


def test_the_spmrl_split_of_tiger(tmp_path):
    parts = {"train": ["1", "40474"], "dev": ["40475", "45474"], "test": ["45475", "50474"]}
    sentences = (EXPORT.replace("OS 7", f"OS {id}") for ids in parts.values() for id in ids)
    (tmp_path / "tiger.export").write_text("".join(sentences), "utf-8")
    for part, ids in parts.items():
        assert [tree.id for tree in standard_split("tiger-spmrl", tmp_path, part)] == ids
