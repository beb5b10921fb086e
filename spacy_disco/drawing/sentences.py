"""Numbering trees, pairing them with their gold trees, and choosing among them."""

import logging
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from ..errors import SettingsError, TreebankError
from ..search import Pattern
from ..trees import Node, Tree

_RANGE = re.compile(r"\s*([1-9][0-9]{0,11})(?:-([1-9][0-9]{0,11}))?\s*")

logger = logging.getLogger(__name__)


class NumberedTree(NamedTuple):
    number: int
    """Counted from 1."""
    tree: Tree
    gold: Tree | None = None
    highlighted: Collection[Node] = ()

    @property
    def id(self) -> str | None:
        """A parse is often written without the id that its gold tree has."""
        return (self.gold and self.gold.id) or self.tree.id

    @property
    def title(self) -> str:
        has_own_id = self.id and self.id != str(self.number)
        return f"Sentence {self.number}" + (f" (id {self.id})" if has_own_id else "")


def numbered(trees: Iterable[Tree], gold: Iterable[Tree] | None = None) -> Iterator[NumberedTree]:
    for number, (tree, partner) in enumerate(zip_longest(trees, gold or ()), 1):
        if tree is None or (partner is None and gold is not None):
            side = "parsed" if tree is None else "gold"
            raise TreebankError(
                f"sentence {number} does not line up: the {side} trees end before it"
            )
        yield NumberedTree(number, tree, partner)


def choose(
    sentences: Iterable[NumberedTree], numbers: str | None = None, ids: Collection[str] = ()
) -> Iterator[NumberedTree]:
    """Those with one of the `numbers`, such as `1,5-8`, or `ids`. Without either, all."""
    ranges = [] if numbers is None else [_range(part) for part in numbers.split(",")]
    if ranges and not ids:
        sentences = islice(sentences, max(part[-1] for part in ranges))
    missing, count = set(ids), 0
    for sentence in sentences:
        count = sentence.number
        if not (ranges or ids) or sentence.id in ids or any(count in part for part in ranges):
            missing -= {sentence.id}
            yield sentence
    if missing:
        raise TreebankError(f"there is no sentence with the id {min(missing)!r}")
    if beyond := [part.start for part in ranges if part.start > count]:
        raise TreebankError(f"there is no sentence {min(beyond)}: the last is {count}")


def highlighting(sentences: Iterable[NumberedTree], pattern: Pattern) -> Iterator[NumberedTree]:
    """Each sentence with its matches and their named nodes highlighted."""
    is_found = False
    for sentence in sentences:
        matches = pattern.matches(sentence.tree)
        nodes = {node for match in matches for node in (match.node, *match.named.values())}
        is_found |= bool(nodes)
        yield sentence._replace(highlighted=nodes)
    if not is_found:
        logger.warning("The pattern matches nothing in these trees.")


def _range(text: str) -> range:
    match = _RANGE.fullmatch(text)
    if match and (numbers := range(int(match[1]), int(match[2] or match[1]) + 1)):
        return numbers
    raise SettingsError(f"{text!r} names no sentences. Count from 1, and write them as 1,5-8.")
