"""The dialects of the bracket format, as data, and the signs by which a file shows its own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ....errors import TreebankError
from . import leaves
from .nesting import COMMENT

PENN_ESCAPES = {
    **{"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"},
    **{"\\/": "/", "\\*": "*"},
}

_PENN_LABEL = r"(?P<label>[^-=]+)(?:-|(?==))(?P<function>.+)"
_INDEX = r"(?:[-=][1-9][0-9]*)*"
_PENN_TRACE = rf"\*(?:T|ICH|EXP|RNR|PRO|pro|OP|PPA|NOT|U|0|\?)\*{_INDEX}|\*{_INDEX}|0"
_ANY_EMPTY = rf"(?:\*[^*-][^*]*\*|\*|0){_INDEX}"
_PENN_TAG = re.compile(r"(?!(?:WH)?(?:NP|VP|PP|ADJP|ADVP|S|SBAR)(?:[-=]|$)).*")
_NUMERAL_TAG = re.compile(r"(?:ADJ|Z)?NUM(?!P).*|CD|CARD|LS|FW|SYM")
_SYMBOL_TAG = re.compile(r"[^\w-]+|SYM|PU[LRQ]?|PUNCT?|PON(?:FP)?|LS|NFP|FW|Z")
_ATOM = r"[^\s()]+"


def _patterns(*texts: str) -> tuple[re.Pattern[str], ...]:
    return tuple(map(re.compile, texts))


class Sign(NamedTuple):
    """Something that the start of a file has."""

    pattern: str
    share: float = 0.0
    """How often, for each of its words. With 0, once is enough."""


@dataclass(frozen=True, eq=False)
class Dialect:
    """How a treebank uses brackets. The defaults are those of the Penn Treebank."""

    name: str
    signs: tuple[Sign, ...] = ()
    """A file is in the first dialect of which it has all the signs."""
    between: re.Pattern[str] = re.compile(COMMENT)
    """What may stand between trees. A group `id` names the next one."""
    has_markup: bool = False
    """Whether trees stand in the elements of XML or SGML."""
    wrappers: frozenset[str] = frozenset({"ID", "CODE"})
    """The labels of metadata right under the root."""
    metadata: frozenset[str] = frozenset()
    """The labels of metadata anywhere in a tree."""
    phrases: tuple[re.Pattern[str], ...] = _patterns(_PENN_LABEL)
    """The first that fits a label divides it into its `label`, `function`, `lemma` and `morph`."""
    tags: tuple[re.Pattern[str], ...] = ()
    """The same for tags."""
    leaf: leaves.Shape | None = None
    lemma_separator: str = ""
    empty: re.Pattern[str] = re.compile(_PENN_TRACE)
    """The words that are empty elements even without the tag `-NONE-`."""
    numeral_tags: re.Pattern[str] = _PENN_TAG
    """Under these, `0` is a word."""
    symbol_tags: re.Pattern[str] = _PENN_TAG
    """Under these, `*` is a word."""
    escapes: Mapping[str, str] = field(default_factory=lambda: PENN_ESCAPES)


PENN = Dialect("penn")
_ID_LAST = rf"\(ID {_ATOM} ?\)\s*\)\s*(?:\Z|\n\S|\( ?\()"
_BARE_EMPTY = rf"\((?:C 0|[A-Z]{_ATOM} \*[^\s()*]+\*{_INDEX})\)"
HISTORICAL = Dialect(
    "historical",
    signs=(
        Sign(rf"\(ID {_ATOM} ?\)|\(IP-(?:MAT|SUB)\b"),
        Sign(rf"{_ID_LAST}|{_BARE_EMPTY}"),
        Sign(r"(?m)^ ?\((?:ROOT|TOP)?\s*\(|\(IP-"),
    ),
    wrappers=frozenset({"ID", "CODE", "META", "METADATA"}),
    metadata=frozenset({"ID", "CODE", "META", "METADATA"}),
    # The Japanese corpora note what a phrase refers to: `NP-SBJ;{TARO}`.
    phrases=_patterns(
        r"(?P<label>[^-=;]+)(?:(?:-|(?==))(?P<function>[^;]+))?;(?P<morph>.+)", _PENN_LABEL
    ),
    # Case is part of a tag, as in `N-D`. An index is not.
    tags=_patterns(r"(?P<label>\w[^;]*?)(?:(?:-|(?==))(?P<function>=?[0-9]+))?(?:;(?P<morph>.+))?"),
    leaf=leaves.punctuation_and_lemma,
    empty=re.compile(_ANY_EMPTY),
    numeral_tags=_NUMERAL_TAG,
    symbol_tags=_SYMBOL_TAG,
)
ICEPAHC = replace(
    HISTORICAL,
    name="icepahc",
    signs=(*HISTORICAL.signs, Sign(rf"\({_ATOM} {_ATOM}-{_ATOM} ?\)", 0.7)),
    leaf=None,
    lemma_separator="-",
)
GREYNIR = Dialect(
    "greynir",
    signs=(Sign(r" (?<=[^\s)] )\(lemma [^()]*\)"),),
    wrappers=frozenset({"META"}),
    tags=_patterns(r"(?P<label>[^_]+)_(?P<morph>.+)"),
    leaf=leaves.word_and_notes,
    escapes={**PENN_ESCAPES, "&#40;": "(", "&#41;": ")"},
)
_SPMRL_LABELS = _patterns(
    r"(?P<label>-[A-Z]+-|.[^-]*?)(?:-(?P<function>.+?))?##(?P<morph>.*)##", _PENN_LABEL
)
SPMRL = Dialect("spmrl", (Sign(r"##[^\s()]*## "),), phrases=_SPMRL_LABELS, tags=_SPMRL_LABELS)
NEGRA = Dialect(
    "negra",
    signs=(Sign(r"%% Sent [0-9]+\n"),),
    between=re.compile(rf"\A%% Sent (?P<id>[0-9]+)$|{COMMENT}"),
    tags=_patterns(_PENN_LABEL),
    escapes={**PENN_ESCAPES, "*LRB*": "(", "*RRB*": ")"},
)
_UNDERSCORE_LABEL = r"(?P<label>[^_]+)_(?P<function>[A-Z][A-Z0-9]*)"
BERKELEY = Dialect(
    "berkeley",
    # Other tag sets have underscores too, as in `N_NN`, so only Negra's functions are a sign.
    signs=(Sign(r"\(\$\*LRB\* |\([A-Z]+_(?:HD|NK|SB)\s"),),
    phrases=_patterns(_UNDERSCORE_LABEL, _PENN_LABEL),
    tags=_patterns(_UNDERSCORE_LABEL),
    escapes=NEGRA.escapes,
)
SGML = Dialect(
    "sgml",
    signs=(Sign(r"\A\s*<"),),
    between=re.compile(
        r"""\A<(?:(?i:id>\s*|(?:s|seg|segment|su|sentence)\s(?:[^<>]*\s)?id=["']?)"""
        rf"""(?P<id>[^\s"'<>]+))?.*|{COMMENT}"""
    ),
    has_markup=True,
    escapes={**PENN_ESCAPES, "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'"},
)
_FLORESTA_LABELS = _patterns(
    r"(?P<function>[^+:]+)\+(?P<label>.+)",
    r"(?P<function>[^:]+):(?P<label>[^:]+)(?::(?P<lemma>[^:]*)(?::+(?P<morph>.*?))?:*)?",
)
FLORESTA = Dialect(
    "floresta",
    signs=(Sign(r"\([A-Z<>]+(?:\+[a-z]|:[a-z-]+:[^\s():]*:)|\) ?\([^\w\s()]+(?=\))", 0.1),),
    phrases=(*_FLORESTA_LABELS, *PENN.phrases),
    tags=_FLORESTA_LABELS,
    leaf=leaves.bare_punctuation,
)
ANCORA = Dialect(
    "ancora",
    # A word and its lemma mostly start alike, which two words in a row do not.
    signs=(Sign(rf"(?i)\({_ATOM} ([^\s()])[^\s()]* \1[^()]*\)", 0.5),),
    leaf=leaves.word_and_lemma,
    empty=re.compile(rf"\*0?\*?{_INDEX}"),
    symbol_tags=re.compile(r"[Ff].*"),
)
BRACKETED_WORDS = Dialect(
    "bracketed-words",
    signs=(Sign(rf"\({_ATOM} ?\((?![A-Z$-]+\)){_ATOM}\) ?\)", 0.4),),
    leaf=leaves.bracketed_word,
    empty=re.compile(_ANY_EMPTY),
    numeral_tags=_NUMERAL_TAG,
    symbol_tags=_SYMBOL_TAG,
)
UNTAGGED = Dialect(
    "untagged",
    signs=(
        Sign(
            rf"\({_ATOM}(?: {_ATOM})+ ?(?=\()|\) {_ATOM}|\((?:S|[NVPAD]P|AD[JV]P) {_ATOM} {_ATOM}",
            0.3,
        ),
    ),
    leaf=leaves.untagged_word,
)
SPACED_WORDS = Dialect(
    "spaced-words", (Sign(rf"\({_ATOM}(?: {_ATOM}){{2,}} ?\)", 0.1),), leaf=leaves.spaced_word
)

DIALECTS = {
    dialect.name: dialect
    for dialect in (
        *(GREYNIR, ICEPAHC, HISTORICAL, SPMRL, NEGRA, SGML, BERKELEY),
        *(ANCORA, BRACKETED_WORDS, FLORESTA, UNTAGGED, SPACED_WORDS, PENN),
    )
}

_SAMPLE_SIZE, _COUNTED_SIZE = 1 << 14, 1 << 12
_HEADER = re.compile(r"\A(?:\s*\(\s*\(CODE [^()]*\)\s*\))*\s*")
_SPACE = re.compile(r"\t[ \t]*| [ \t]+")
_NO_WORDS = re.compile(
    r"\n(?:[^\s()]| +[#;%<]).*|\t(?<=\)\t)[^\t()].*"  # comments
    rf"|\((?:(?:CODE|ID) [^()]*|{_ATOM} (?:\*[^\s()]*|0) ?)\)"  # metadata and empty elements
)
_INNERMOST = re.compile(r"\([^()]*\)")


def dialect_named(name: str) -> Dialect:
    if name not in DIALECTS:
        raise TreebankError(f"there is no dialect {name!r}; choose from {', '.join(DIALECTS)}")
    return DIALECTS[name]


def detect_dialect(start: str) -> Dialect:
    """The dialect of a file of brackets that starts with this text."""
    start = _HEADER.sub("", start, count=1)[:_SAMPLE_SIZE]
    text = _SPACE.sub(" ", start).rstrip()
    words = " ".join(_NO_WORDS.sub("", "\n" + start).split())[:_COUNTED_SIZE]
    n_words = max(len(_INNERMOST.findall(words)), 1)

    def shows(sign: Sign) -> bool:
        if sign.share:
            return len(re.findall(sign.pattern, words)) >= sign.share * n_words
        return bool(re.search(sign.pattern, text))

    return next(dialect for dialect in DIALECTS.values() if all(map(shows, dialect.signs)))
