"""Hybrid rules as arrays: an LCFRS for the engine, and beside each of its rules a program."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...trees.marks import Marks
from ..lcfrs import Lcfrs
from ..productions import Ints, Production, Symbol
from .rules import Build, HybridRule, Nonterminal, Program

__all__ = ["SEQUENCE", "VARIABLE", "Sdcp", "tabulate"]

SEQUENCE, VARIABLE = -1, -2
"""The categories of the steps that build no node, as in parsing/models/sdcp.pxd."""


@dataclass(frozen=True)
class Sdcp:
    """The tree side of a hybrid grammar. Rules that are equal as LCFRS rules differ here."""

    labels: Sequence[str]
    rank: Ints
    """For each symbol, its number of arguments."""
    program: Ints
    """For each rule, its program. Many rules share one."""
    first_step: Ints
    """For each program, with one more for the end."""
    category: Ints
    """For each step, the place in `labels` of the node that it builds, or else what it does."""
    number: Ints
    """For each step, the variable that it pushes, or how many values it replaces."""

    @classmethod
    def of(cls, programs: Sequence[Program], ranks: Sequence[int]) -> "Sdcp":
        numbers: dict[Program, int] = {}
        program = [numbers.setdefault(each, len(numbers)) for each in programs]
        labels: dict[str, int] = {}

        def encoded(step: int | Build) -> tuple[int, int]:
            if isinstance(step, int):
                return VARIABLE, step
            size, label = step
            return SEQUENCE if label is None else labels.setdefault(label, len(labels)), size

        category, number = zip(*(encoded(step) for each in numbers for step in each), strict=True)
        columns = (ranks, program, np.cumsum([0, *map(len, numbers)]), category, number)
        return cls(list(labels), *(np.array(column, np.int32) for column in columns))

    def programs(self) -> Iterator[list[tuple[int, int]]]:
        """The category and the number of each step of each program."""
        steps = list(zip(self.category.tolist(), self.number.tolist(), strict=True))
        return (steps[start:end] for start, end in pairwise(self.first_step.tolist()))


def tabulate(
    counts: Mapping[HybridRule, float], hosts: Mapping[Nonterminal, str]
) -> tuple[Lcfrs, Sdcp]:
    """Binarize and number the rules.

    The first stage of parsing merges the nonterminals that are not one phrase by their `hosts`,
    as it merges the nodes that binarization adds to a phrase.
    """
    hosts = dict(hosts)
    binary: dict[HybridRule, float] = defaultdict(float)
    for rule, count in counts.items():
        for part in rule.binarized():
            binary[part] += count
            hosts.setdefault(part.parent, _root(rule.parent).label)
    found = dict.fromkeys(each for rule in binary for each in (rule.parent, *rule.children))
    nonterminals = sorted(found, key=lambda nonterminal: not nonterminal.is_terminal)
    numbers = {nonterminal: number for number, nonterminal in enumerate(nonterminals)}
    symbols = [_symbol(each, number, hosts) for each, number in numbers.items()]
    productions = [
        Production(numbers[parent], tuple([numbers[child] for child in children]), yields)
        for parent, children, yields, _ in binary
    ]
    ranks = [len(nonterminal.arguments) for nonterminal in nonterminals]
    lcfrs = Lcfrs.of(symbols, productions, list(binary.values()))
    return lcfrs, Sdcp.of([rule.program for rule in binary], ranks)


def _symbol(nonterminal: Nonterminal, number: int, hosts: Mapping[Nonterminal, str]) -> Symbol:
    """A phrase of one word is a subcategory, and several subtrees are a numbered added node."""
    if not nonterminal.is_subtree:
        return Symbol(
            hosts[nonterminal], Marks(siblings=(str(number),), fan_out=nonterminal.fan_out)
        )
    root = _root(nonterminal)
    marks = root.marks._replace(fan_out=nonterminal.fan_out, latent=int(nonterminal.is_word))
    return root._replace(marks=marks)


def _root(nonterminal: Nonterminal) -> Symbol:
    """That of the first subtree, or its parent if that is all that the name says."""
    parent, roots, _ = nonterminal.arguments[0]
    return parent if parent and not roots else roots[0]
