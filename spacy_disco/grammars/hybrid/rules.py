"""LCFRS/sDCP rules with synthesized arguments, and the names of their nonterminals (section 5).

A nonterminal has two kinds of arguments. In the LCFRS they are the contiguous parts of its words.
In the sDCP they are sequences of subtrees, which together have just those words.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..productions import Symbol, Yield

__all__ = [
    "Argument",
    "Build",
    "HybridRule",
    "Labelling",
    "Nonterminal",
    "Program",
    "child",
    "strict",
]


class Argument(NamedTuple):
    """What a nonterminal says of an argument: subtrees that are next to each other as siblings."""

    parent: Symbol | None
    roots: tuple[Symbol, ...]
    starts: tuple[int, ...]
    """For each subtree, the number of gaps before its first word."""


class Nonterminal(NamedTuple):
    arguments: tuple[Argument, ...]
    """In the order of their first words."""
    fan_out: int = 1
    is_word: bool = False
    """Whether it is a phrase of one word, and kept apart from longer ones."""
    stands_for: tuple[tuple["Nonterminal", ...], Yield] | None = None
    """The last children of a longer rule, if binarization added it."""

    @classmethod
    def of(cls, root: Symbol) -> "Nonterminal":
        """A single subtree without gaps. That of a tag is a terminal of the grammar."""
        return cls((Argument(None, (root,), (0,)),))

    @property
    def is_subtree(self) -> bool:
        return len(self.arguments) == 1 and len(self.arguments[0].roots) == 1

    @property
    def is_terminal(self) -> bool:
        return self.is_subtree and self.arguments[0].roots[0].is_tag

    def labelled(self, labelling: "Labelling", keep_words: bool = False) -> "Nonterminal":
        """Forget what the labelling does not tell apart."""
        arguments = tuple(map(labelling, self.arguments))
        return Nonterminal(arguments, self.fan_out, self.is_word and keep_words)

    def __str__(self) -> str:
        """Commas are between arguments, as in `<ART NN, gap children-of(S)>`."""
        arguments, gaps = [], 0
        for parent, roots, starts in self.arguments:
            names = []
            for name, start in zip(roots or [f"children-of({parent})"], starts, strict=True):
                names += ["gap"] * (start - gaps) + [str(name)]
                gaps = max(gaps, start)
            arguments.append(" ".join(names))
        return f"<{', '.join(arguments)}{' gap' * (self.fan_out - 1 - gaps)}>"


Labelling = Callable[[Argument], Argument]


def strict(argument: Argument) -> Argument:
    """Name the root of each subtree."""
    return argument._replace(parent=None)


def child(argument: Argument) -> Argument:
    """Name several siblings by their parent."""
    parent, roots, starts = argument
    return Argument(parent, (), starts[:1]) if roots[1:] else strict(argument)


class Build(NamedTuple):
    """Replace the last values by their concatenation, under a new node if there is a label."""

    size: int
    label: str | None = None


Program = tuple[int | Build, ...]
"""The sDCP side of a rule in postfix, which leaves the arguments of the parent on a stack.

A number stands for that argument of the children, counted through them all. So
`(0, 2, Build(2, "V"), 1, Build(2, "VP"))` is `A(VP(V(x1 x3) x2)) -> B(x1, x2) C(x3)`.
"""


class HybridRule(NamedTuple):
    parent: Nonterminal
    children: tuple[Nonterminal, ...]
    """In the order of their first words."""
    yields: Yield
    program: Program

    def renamed(self, rename: Callable[[Nonterminal], Nonterminal]) -> "HybridRule":
        return HybridRule(rename(self.parent), tuple(map(rename, self.children)), *self[2:])

    def __str__(self) -> str:
        stack: list[str] = []
        for step in self.program:
            if isinstance(step, int):
                stack.append(f"x{step + 1}")
            else:
                joined = " ".join(stack[-step.size :])
                stack[-step.size :] = [joined if step.label is None else f"{step.label}({joined})"]
        return f"{self.parent} -> {' '.join(map(str, self.children))}: {', '.join(stack)}"

    def binarized(self) -> Iterator["HybridRule"]:
        """Rules with at most two children that have the same derivations, this one's first."""
        parent, children, yields, program = self
        while len(children) > 2:
            first, *others = children
            inner, outer = _without_first_child(yields)
            arguments = tuple(argument for other in others for argument in other.arguments)
            rest = Nonterminal(arguments, len(inner), stands_for=(tuple(others), inner))
            yield HybridRule(parent, (first, rest), outer, program)
            parent, children, yields = rest, tuple(others), inner
            program = tuple(range(len(arguments)))
        yield HybridRule(parent, children, yields, program)


def _without_first_child(yields: Yield) -> tuple[Yield, Yield]:
    """How the other children make up one nonterminal, and how the first joins that."""
    inner: list[list[int]] = []
    outer: list[list[int]] = []
    for part in yields:
        outer.append([])
        for place, source in enumerate(part):
            if source == 0:
                outer[-1].append(0)
            elif place and part[place - 1]:
                inner[-1].append(source - 1)
            else:
                outer[-1].append(1)
                inner.append([source - 1])
    return tuple(map(tuple, inner)), tuple(map(tuple, outer))
