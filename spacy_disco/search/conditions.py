"""What a pattern says about a node, whichever syntax it was written in."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .places import Kind

UNBOUNDED = 1 << 32


class Strings(NamedTuple):
    """The values of an attribute that pass a test."""

    attribute: str
    literals: frozenset[str] = frozenset()
    judge: Callable[[str], Hashable] | None = None
    """Lets other strings pass too, by giving anything but None or False. For a `Variable` and for
    `Alike`, that is what is compared."""


class Relation(NamedTuple):
    kind: Kind
    is_converse: bool = False
    number: int = 0
    """Which child or leaf, from 1 or backwards from -1."""

    def converse(self) -> Relation:
        return self._replace(is_converse=not self.is_converse)


@dataclass(frozen=True)
class Text:
    strings: Strings
    of_words: Strings | None = None
    """The test for a word, where words are nodes."""


@dataclass(frozen=True)
class Range:
    attribute: str
    low: int
    high: int
    """Included."""


@dataclass(frozen=True)
class AllOf:
    parts: Sequence[Condition] = ()


@dataclass(frozen=True)
class AnyOf:
    parts: Sequence[Condition]


@dataclass(frozen=True)
class Not:
    unwanted: Condition


@dataclass(frozen=True)
class Maybe:
    """Always holds, and sets the names in `wanted` where that does."""

    wanted: Condition


@dataclass(frozen=True)
class Related:
    relation: Relation
    other: Condition
    via: Condition | None = None
    """The relation may be taken again and again, through nodes like this."""
    function: Strings | None = None
    """That of a secondary edge."""


@dataclass(frozen=True)
class Name:
    """Gives the node a name. One that is a number is not reported."""

    name: str | int


@dataclass(frozen=True)
class Named:
    """The node is the one that has this name."""

    name: str


@dataclass(frozen=True)
class Alike:
    """The node has the same text as the one with this name."""

    name: str
    text: Text


@dataclass(frozen=True)
class Variable:
    """The node has the same text as the others with this variable."""

    name: str
    text: Text


@dataclass(frozen=True)
class Stretch:
    """The node's next words are an unbroken part of the node with this name."""

    name: int
    after_gap: bool


Condition = (
    Text | Range | AllOf | AnyOf | Not | Maybe | Related | Name | Named | Alike | Variable | Stretch
)
ANY_NODE = AllOf()


def child(number: int, other: Condition = ANY_NODE) -> Related:
    return Related(Relation(Kind.NTH_CHILD, number=number), other)


def with_converses(kinds: dict[tuple[str, str], Kind | Relation]) -> dict[str, Relation]:
    """The relation for each sign, from pairs of a sign and that of its converse."""
    relations = {}
    for (sign, converse_sign), kind in kinds.items():
        relation = kind if isinstance(kind, Relation) else Relation(kind)
        relations[converse_sign], relations[sign] = relation.converse(), relation
    return relations


SHARED_RELATIONS = with_converses(
    {
        ("<", ">"): Kind.CHILD,
        ("<,", ">,"): Relation(Kind.NTH_CHILD, number=1),
        ("<-", ">-"): Relation(Kind.NTH_CHILD, number=-1),
        ("<:", ">:"): Kind.ONLY_CHILD,
        ("<#", ">#"): Kind.HEAD_CHILD,
        ("<<", ">>"): Kind.DESCENDANT,
        ("<<,", ">>,"): Kind.FIRST_DESCENDANT,
        ("<<-", ">>-"): Kind.LAST_DESCENDANT,
        ("<<#", ">>#"): Kind.HEAD_DESCENDANT,
        (".", ","): Kind.ADJACENT,
        ("..", ",,"): Kind.FOLLOWING,
        ("$", "$"): Kind.SISTER,
        ("==", "=="): Kind.SAME,
    }
)
"""Those that mean the same in both syntaxes."""
