"""The standard division of each treebank into train, dev and test.

Those of Negra and TIGER are from table 1 of van Cranenburgh and Bod (2013), who add TIGER's dev to
train for their test scores; here the parts never overlap. `tiger-spmrl` is that of the SPMRL shared
task. The Wall Street Journal has its usual dev section, 22, where that paper has 24.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from ...errors import TreebankError
from ...trees import Tree
from ..io.files import Source, find_paths, open_files
from ..io.reading import TreebankReader, read_treebank
from .members import Folder, members_of

PARTS = ("train", "dev", "test")

_ALPINO_LEFT_OUT = ("LassySample*", "gen_g_suite", "noisy", "paco-test", "paco-realtest")
_NEGRA = {"train": range(1, 18603), "test": range(18603, 19603), "dev": range(19603, 20603)}
_SPMRL_LAST_TRAIN, _SPMRL_LAST_DEV = 40474, 45474
_COPIES = [re.compile(rf"\.{suffix}(\.(gz|bz2|xz))?$") for suffix in ("export", "xml")]
"""The files to read of an archive that has the corpus in several formats, the best first."""
_WSJ_SECTIONS = {"train": range(2, 22), "dev": range(22, 23), "test": range(23, 24)}
_WSJ_FILE = re.compile(r"wsj_([0-9]{2})[0-9]{2}\.mrg", re.IGNORECASE)


def standard_split(name: str, path: Source, part: str) -> Iterator[Tree]:
    """The `train`, `dev` or `test` trees of the treebank `name`, which is at `path`.

    Args:
        name: `alpino`, `pcc`, `craft`, `ptb`, `negra`, `tiger` or `tiger-spmrl`.
        path: Its folder, or for Negra and TIGER also its file.
        part: `train`, `dev` or `test`.

    Examples:
        >>> write_treebank(read_treebank("starter:de"), "tiger.export", "export")
        >>> [tree.id for tree in standard_split("tiger", "tiger.export", "test")][:3]
        ['10', '20', '30']
    """
    if name not in SPLITS:
        raise TreebankError(f"no standard split of {name!r}; choose from {', '.join(SPLITS)}")
    if part not in PARTS:
        raise TreebankError(f"no part {part!r}; choose from {', '.join(PARTS)}")
    return SPLITS[name](Path(path), part)


def split_by_place(trees: Iterable[Tree], part: str) -> Iterator[Tree]:
    """For a treebank with no standard split: of each ten trees, the last two are dev and test."""
    return (tree for place, tree in enumerate(trees, 1) if _by_last_digit(place) == part)


@cache
def is_left_out(folder: str) -> bool:
    """Whether a folder of Alpino belongs to no part."""
    return any(fnmatchcase(folder, pattern) for pattern in _ALPINO_LEFT_OUT)


def _alpino(path: Path, part: str) -> Iterator[Tree]:
    treebank = members_of(path, "alpino").below("Treebank")
    if not treebank.has("cdb"):
        raise TreebankError(f"{path}: expected the Alpino treebank, with its folder cdb")

    def part_of(name: str) -> str | None:
        folder, *below = name.split("/")
        if not below or is_left_out(folder):
            return None
        return _by_last_digit(_number(below[-1])) if folder == "cdb" else "train"

    if part == "train":
        names = _xml_files(treebank)
    else:
        names = [f"cdb/{name}" for name in _xml_files(treebank.below("cdb"))]
    return treebank.trees(name for name in names if part_of(name) == part)


def _pcc(path: Path, part: str) -> Iterator[Tree]:
    syntax = members_of(path, "pcc").below("syntax")
    names = sorted(_xml_files(syntax), key=lambda name: _number(Path(name).name))
    return syntax.trees(name for place, name in enumerate(names) if _by_last_digit(place) == part)


def _negra(path: Path, part: str) -> Iterator[Tree]:
    return (tree for number, tree in _numbered(path) if number in _NEGRA[part])


def _tiger(path: Path, part: str) -> Iterator[Tree]:
    return (tree for number, tree in _numbered(path) if _by_last_digit(number, dev=1) == part)


def _tiger_spmrl(path: Path, part: str) -> Iterator[Tree]:
    def part_of(number: int) -> str:
        return PARTS[(number > _SPMRL_LAST_TRAIN) + (number > _SPMRL_LAST_DEV)]

    return (tree for number, tree in _numbered(path) if part_of(number) == part)


def _craft(path: Path, part: str) -> Iterator[Tree]:
    craft, ids = members_of(path, "craft"), f"ids/craft-ids-{part}.txt"
    trees, lists = craft.below("structural-annotation/treebank"), craft.below("articles")
    if not (trees.has("penn") and lists.has(ids)):
        raise TreebankError(f"{path}: expected CRAFT, with its folder penn and {ids}")
    return trees.trees(f"penn/{article}.tree" for article in lists.text(ids).split())


def _ptb(path: Path, part: str) -> Iterator[Tree]:
    sections = _WSJ_SECTIONS[part]
    files: dict[str, str] = {}
    for file, _ in find_paths(path):
        match = _WSJ_FILE.match(Path(file).name)
        if not match or int(match[1]) not in sections:
            continue
        if files.setdefault(match[0].lower(), file) != file:
            raise TreebankError(
                f"{path}: {match[0]} occurs twice; keep one copy of the treebank there"
            )
    if not files:
        raise TreebankError(
            f"{path}: expected the Wall Street Journal, with files such as "
            f"wsj_{sections[0]:02}00.mrg for its {part} part; unpack the treebank there"
        )
    return read_treebank(*(files[name] for name in sorted(files)))


def _by_last_digit(number: int, dev: int = 9) -> str:
    return {0: "test", dev: "dev"}.get(number % 10, "train")


def _numbered(path: Path) -> Iterator[tuple[int, Tree]]:
    """Trees with the numbers that the treebank gives them, or else with their places from 1."""
    seen = set()
    for place, tree in enumerate(_one_copy(path), 1):
        number = _number(tree.id) if tree.id else place
        if number in seen:
            raise TreebankError(
                f"{path}: sentence {number} occurs twice; keep one copy of the treebank there"
            )
        seen.add(number)
        yield number, tree


def _one_copy(path: Path) -> Iterator[Tree]:
    names = [file.name for file in open_files(path, tell=False)]
    copy = next((copy for copy in _COPIES if any(map(copy.search, names))), None)
    return TreebankReader(wanted=copy.search if copy else bool).read(path)


def _number(name: str) -> int:
    numbers = re.findall(r"[0-9]+", name)
    if not numbers:
        raise TreebankError(f"the standard split goes by number, and {name!r} has none")
    return int(numbers[-1])


def _xml_files(place: Folder) -> list[str]:
    names = [name for name in place.names() if name.endswith(".xml")]
    if not names:
        raise TreebankError(
            f"{place.path}: there are no .xml files in it; unpack the treebank there"
        )
    return names


SPLITS: dict[str, Callable[[Path, str], Iterator[Tree]]] = {
    "alpino": _alpino,
    "pcc": _pcc,
    "negra": _negra,
    "tiger": _tiger,
    "tiger-spmrl": _tiger_spmrl,
    "craft": _craft,
    "ptb": _ptb,
}
