"""Words like `well-known`, which spaCy's English splits and the Wall Street Journal does not."""

from collections.abc import Sequence
from typing import Any

from ...grammars.grammar import Grammar
from ...scorers.base import Dependencies, Evidence
from ...trees.records import Record, decode, encode
from ...trees.retokenizing import split_leaves


def keeps_hyphens(grammar: Grammar) -> bool:
    """The newer Penn-style treebanks split such words, and have a tag for the hyphen."""
    return grammar.settings.scheme == "penn" and "HYPH" not in grammar.rules.tags


class Hyphenated:
    """A sentence whose split words are parsed whole."""

    def __init__(self, sentence: Evidence, offsets: Sequence[int]) -> None:
        """`offsets` has the start and the end of each word.

        A constraint keeps its edges, and stays a phrase.
        """
        self._sentence, self._texts = sentence, sentence.words
        self._tags = sentence.tags or [""] * len(self._texts)
        phrases = [set(places) for _, places in sentence.constraints]
        hyphens = [n for n in range(len(self._texts)) if _is_inner_hyphen(self._texts, offsets, n)]
        joined = {*hyphens, *(place + 1 for place in hyphens)}
        for phrase in phrases:
            is_one_word = joined >= phrase - {min(phrase)}
            joined -= phrase ^ {place + 1 for place in phrase}
            joined -= phrase if is_one_word else set()
        self._groups: list[list[int]] = []
        for place in range(len(self._texts)):
            if place in joined:
                self._groups[-1].append(place)
            else:
                self._groups.append([place])
        self._words = ["".join(self._texts[place] for place in group) for group in self._groups]
        self._word_of = {place: word for word, group in enumerate(self._groups) for place in group}

    def joined(self) -> Evidence:
        sentence = self._sentence
        return sentence._replace(
            words=self._words,
            tags=[self._tags[group[0]] if len(group) == 1 else "" for group in self._groups],
            dependencies=sentence.dependencies and self._joined_arcs(sentence.dependencies),
            constraints={
                (label, tuple(sorted({self._word_of[place] for place in places}))): is_required
                for (label, places), is_required in sentence.constraints.items()
            },
            tokens=[sentence.tokens[group[0]] for group in self._groups],
        )

    def _joined_arcs(self, parse: Dependencies) -> Dependencies:
        """A word has the arc of the piece whose head lies outside it."""
        tops = [next((p for p in g if parse.heads[p] not in g), g[-1]) for g in self._groups]
        return Dependencies(
            self._words,
            [parse.tags[top] for top in tops],
            [self._word_of.get(parse.heads[top], -1) for top in tops],
            [parse.relations[top] for top in tops],
        )

    def split(self, record: Record) -> dict[str, Any]:
        pieces = [[self._texts[place] for place in group] for group in self._groups]
        tree = split_leaves(decode(record, self._words), pieces)
        for leaves in (each.leaves for each in (tree, *tree.alternatives)):
            for place in (place for group in self._groups if len(group) > 1 for place in group):
                guess = self._tags[place] or leaves[place].label
                leaves[place].label = "HYPH" if self._texts[place] == "-" else guess
        return encode(tree)


def _is_inner_hyphen(texts: Sequence[str], offsets: Sequence[int], place: int) -> bool:
    if not 0 < place < len(texts) - 1 or texts[place] != "-":
        return False
    before, start, end, after = offsets[2 * place - 1 : 2 * place + 3]
    touches = (before, after) == (start, end)
    return touches and texts[place - 1][-1].isalnum() and texts[place + 1][0].isalnum()
