"""Words like `well-known`, which spaCy's English splits and the Wall Street Journal does not."""

from bisect import bisect_left
from collections.abc import Container, Sequence
from typing import Any

from ...grammars.grammar import Grammar
from ...parsing.pruning.required import RequiredSpan
from ...scorers.dependencies.scorer import DependencyParse
from ...trees.records import Record, decode, encode
from ...trees.retokenizing import split_leaves
from ..doc.words import Words


def keeps_hyphens(grammar: Grammar) -> bool:
    """The newer Penn-style treebanks split such words, and have a tag for the hyphen."""
    return grammar.settings.scheme == "penn" and "HYPH" not in grammar.rules.tags


class Hyphenated:
    """A sentence whose split words are parsed whole."""

    def __init__(self, words: Words, tags: Sequence[str] | None, edges: Container[int]) -> None:
        """No word is joined to the one before it at one of the `edges`."""
        self._texts, self._tags = words.texts, tags or [""] * len(words.texts)
        self._groups: list[list[int]] = []
        for place in range(len(words.texts)):
            is_joined = _is_inner_hyphen(words, place) or _is_inner_hyphen(words, place - 1)
            if is_joined and place not in edges:
                self._groups[-1].append(place)
            else:
                self._groups.append([place])
        self.words = ["".join(self._texts[place] for place in group) for group in self._groups]
        self.tags = [self._tags[group[0]] if len(group) == 1 else "" for group in self._groups]

    def joined(self, parse: DependencyParse) -> DependencyParse:
        """A word has the arc of the piece whose head lies outside it."""
        word_of = {place: word for word, group in enumerate(self._groups) for place in group}
        tops = [next((p for p in g if parse.heads[p] not in g), g[-1]) for g in self._groups]
        return DependencyParse(
            self.words,
            [parse.tags[top] for top in tops],
            [word_of.get(parse.heads[top], -1) for top in tops],
            [parse.relations[top] for top in tops],
        )

    def moved(self, span: RequiredSpan) -> RequiredSpan:
        starts = [group[0] for group in self._groups] + [len(self._texts)]
        start = bisect_left(starts, span.start) if span.start >= 0 else span.start
        return RequiredSpan(start, bisect_left(starts, span.end), span.label)

    def split(self, record: Record) -> dict[str, Any]:
        pieces = [[self._texts[place] for place in group] for group in self._groups]
        tree = split_leaves(decode(record, self.words), pieces)
        for leaves in (each.leaves for each in (tree, *tree.alternatives)):
            for place in (place for group in self._groups if len(group) > 1 for place in group):
                guess = self._tags[place] or leaves[place].label
                leaves[place].label = "HYPH" if self._texts[place] == "-" else guess
        return encode(tree)


def _is_inner_hyphen(words: Words, place: int) -> bool:
    texts = words.texts
    if not 0 < place < len(texts) - 1 or texts[place] != "-":
        return False
    before, start, end, after = words.offsets[2 * place - 1 : 2 * place + 3]
    touches = (before, after) == (start, end)
    return touches and texts[place - 1][-1].isalnum() and texts[place + 1][0].isalnum()
