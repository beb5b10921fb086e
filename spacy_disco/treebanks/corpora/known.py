"""The treebanks that have a standard split: their languages, and where the free ones are."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...errors import SettingsError, TreebankError
from ...trees import Tree
from .splits import standard_split

ASSETS = Path("assets")


@dataclass(frozen=True)
class Origin:
    """A git repository that has a treebank."""

    repo: str
    commit: str
    files: tuple[str, ...]
    """Patterns for the paths to take. A `*` also matches across folders."""
    sizes: Mapping[str, int]
    """The number of trees in each part, at that commit."""
    licence: str
    credit: str


@dataclass(frozen=True)
class Known:
    lang: str
    folder: str
    origin: Origin | None = None


_ALPINO = Origin(
    "https://github.com/rug-compling/Alpino",
    "d5a3a24255ac7fcdc3cc689a797e9b1ea129e8fa",
    ("Treebank/*.xml", "COPYING", "Copyright"),
    {"train": 23_113, "dev": 714, "test": 714},
    "LGPL 2.1",
    "The Alpino treebank was annotated by the Alpino project, University of Groningen.",
)
_PCC = Origin(
    "https://github.com/PeterBourgonje/pcc2.2",
    "8fdbe67ead5d33886f913f2416ba3f56ed6069e5",
    ("syntax/*.xml", "README.md"),
    {"train": 1_748, "dev": 215, "test": 230},
    "CC BY-NC-SA 4.0, which allows no commercial use",
    "The Potsdam Commentary Corpus was annotated by its project at the University of Potsdam "
    "(Stede 2004; Stede and Neumann 2014; Bourgonje and Stede 2020).",
)
_CRAFT = Origin(
    "https://github.com/UCDenver-ccp/CRAFT",
    "2abe82b8bb8089448b84937d5f61d8c218011322",
    ("structural-annotation/treebank/penn/*.tree", "articles/ids/craft-ids-*.txt", "LICENSE.txt"),
    {"train": 18_951, "dev": 2_780, "test": 9_099},
    "CC BY 3.0 for the annotations; the articles have their own open-access licences",
    "CRAFT was annotated by the CRAFT project, University of Colorado.",
)

KNOWN = {
    "alpino": Known("nl", "alpino", _ALPINO),
    "tiger": Known("de", "tiger"),
    "tiger-spmrl": Known("de", "tiger"),
    "negra": Known("de", "negra"),
    "pcc": Known("de", "pcc", _PCC),
    "ptb": Known("en", "ptb"),
    "craft": Known("en", "craft", _CRAFT),
}
"""The best for each language comes first."""


@dataclass(frozen=True)
class LocalCopy:
    name: str
    lang: str
    path: Path

    def trees(self, part: str) -> Iterator[Tree]:
        return standard_split(self.name, self.path, part)


def local_copy(name: str, path: Path | None = None) -> LocalCopy:
    """The treebank at `path`, or else in its folder under `assets`."""
    if name not in KNOWN:
        raise SettingsError(f"There is no treebank {name!r}. Choose from: {', '.join(KNOWN)}.")
    known = KNOWN[name]
    place = ASSETS / known.folder if path is None else path.expanduser()
    if not (place.is_file() or has_files(place)):
        remedy = f"Run `spacy-disco download {name}`" if known.origin else "Put your copy there"
        raise TreebankError(f"{place} is missing or empty. {remedy}, or give the treebank's path.")
    return LocalCopy(name, known.lang, place)


def has_files(folder: Path) -> bool:
    return any(path.is_file() for path in folder.rglob("[!.]*"))
