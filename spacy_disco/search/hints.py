"""What a user may have meant by a label that no tree has."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from ..evaluation.labels import category
from ..trees import Tree

_NEEDS_NO_QUOTES = re.compile(r"\w[\w-]*")


class MissingLabels:
    """The labels of a pattern that none of the trees so far has."""

    def __init__(self, labels: Collection[str], categories: Collection[str]) -> None:
        self._labels, self._categories = set(labels), set(categories)
        self._seen: set[str] = set()
        self._functions: set[str] = set()

    def note(self, tree: Tree) -> None:
        if self._labels or self._categories:
            nodes = tree.root.bottom_up()
            labels = {node.label for node in nodes}
            self._seen |= labels
            self._functions.update(*(n.function.split("-") for n in nodes if n.function))
            self._labels -= labels
            self._categories -= {*labels, *map(category, labels)}

    def hints(self) -> Iterator[str]:
        for label in sorted(self._labels | self._categories):
            yield f"No node is labelled {label}. {self._advice(label)}"

    def _advice(self, label: str) -> str:
        base = category(label)
        if base != label and base in self._seen:
            function = _written(label[len(base) :].removeprefix("-"))
            return f"For a function, write {_written(base)}[function={function}]."
        if longer := sorted(seen for seen in self._seen if category(seen) == label):
            return f"For labels such as {longer[0]}, write @{_written(label)}."
        if label in self._functions:
            return f"For a function, write [function={_written(label)}]."
        by_case = {seen.upper(): seen for seen in sorted(self._seen)}
        similar = get_close_matches(label.upper(), by_case, n=1, cutoff=0.8)
        question = f"Did you mean {_written(by_case[similar[0]])}? " if similar else ""
        return f"{question}For a word, write [word={_quoted(label)}]."


def _written(value: str) -> str:
    return value if _NEEDS_NO_QUOTES.fullmatch(value) else _quoted(value)


def _quoted(value: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'
