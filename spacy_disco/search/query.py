"""A compiled pattern, which searches blocks. Any number of threads may use one."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from threading import Lock

from ..errors import PatternError
from .blocks import Block, decoded
from .conditions import Strings, Text
from .matching import Program, Search
from .places import OpenTree
from .reading import Reading, pattern_error
from .steps import Steps

HINT_COLUMNS = frozenset({"label", "function", "full_label", "word"})
NARROWING = ("label", "full_label", "word", "lemma")
"""The attributes by which an index can choose the trees to try."""
_MAX_KEPT = 200_000
_NUMBERING = Lock()


class Query:
    def __init__(self, reading: Reading, *, skip_punctuation: bool, once: bool) -> None:
        self.names = reading.names
        self._reading, self._skips_punctuation = reading, skip_punctuation
        counts = reading.is_tregex and not once
        with self._naming_the_pattern():
            steps = self._steps = Steps(reading.condition, reading.names, counts)
        verdicts: dict[Hashable, int] = {}
        self._keys = {s: _Keys(s, verdicts) for s in steps.sources if isinstance(s, Strings)}
        needed = steps.needed(steps.entry)
        self._program = Program(
            steps.steps, steps.entry, needed, len(steps.slots), len(self.names), counts, once
        )
        self._needed = [steps.tests(number) for number in needed]
        self.columns = frozenset(steps.columns | ({"punctuation"} if skip_punctuation else set()))
        """Those that a block must have to be searched."""
        self.attributes = self.columns | HINT_COLUMNS
        """The same, with those for hints."""

    @cached_property
    def required(self) -> list[frozenset[tuple[str, str]]]:
        """Sets of attributes with a value. A tree with a match has some member of each set."""
        required = []
        for tests in self._needed:
            if all(test.attribute in NARROWING and not test.judge for test in tests):
                required.append(frozenset((t.attribute, s) for t in tests for s in t.literals))
        return list(dict.fromkeys(required))

    @cached_property
    def word_tests(self) -> list[Text]:
        """What some node of every match passes, where that is an expression for a word."""
        of_words = (tests for tests in self._needed if tests[-1].attribute == "word")
        return [Text(*tests) for tests in of_words if tests[-1].judge]

    def passing(self, test: Strings, texts: Iterable[bytes]) -> list[str]:
        """Those of the encoded texts that pass one of the pattern's tests."""
        keys = self._keys[test]
        keys.forget_if_full()
        with self._naming_the_pattern():
            return [decoded(text) for text in texts if keys[text] or decoded(text) in test.literals]

    def count(self, block: Block, trees: Iterable[int] | None = None) -> array[int]:
        """The number of matches in each tree of the block, or in each of `trees`."""
        with self._naming_the_pattern():
            if search := self._search(block):
                return search.count(trees)
        return array("I", [0]) * (len(block) if trees is None else len(list(trees)))

    def locate(self, block: Block, trees: Iterable[int] | None = None) -> list[tuple[int, ...]]:
        """For each match its tree, its node, and the node of each name or -1."""
        with self._naming_the_pattern():
            search = self._search(block)
            return search.locate(trees) if search else []

    def _search(self, block: Block) -> Search | None:
        """None if the block lacks a string that every match has."""
        for choices in self.required:
            if not any(block.number(*choice) for choice in choices):
                return None
        sources: list[tuple[memoryview | None, memoryview | None]] = []
        for source in self._steps.sources:
            if isinstance(source, str):
                sources.append((block.column(source), None))
            else:
                is_of_nodes = source.attribute != "edge_function"
                column = block.column(source.attribute) if is_of_nodes else None
                sources.append((column, self._keys[source].of_block(block)))
        tree = OpenTree(block, self.columns, self._reading.is_tregex, self._skips_punctuation)
        return Search(self._program, tree, sources)

    @contextmanager
    def _naming_the_pattern(self) -> Iterator[None]:
        try:
            yield
        except PatternError as error:
            raise pattern_error(self._reading.text, None, str(error)) from None


class _Keys(dict[bytes, int]):
    """The key of each string that a test has seen: 0 if it fails, else a number for the verdict."""

    def __init__(self, test: Strings, verdicts: dict[Hashable, int]) -> None:
        self._test, self._verdicts = test, verdicts

    def __missing__(self, text: bytes) -> int:
        verdict = self._test.judge(decoded(text)) if self._test.judge else None
        key = 0
        if verdict is not None and verdict is not False:
            with _NUMBERING:
                key = self._verdicts.setdefault(verdict, len(self._verdicts) + 1)
        self[text] = key
        return key

    def forget_if_full(self) -> None:
        if len(self) > _MAX_KEPT:
            self.clear()

    def of_block(self, block: Block) -> memoryview:
        """The key for each number in the test's column."""
        attribute, keys = self._test.attribute, array("I", [0])
        self.forget_if_full()
        if self._test.judge:
            keys.extend(map(self.__getitem__, block.encoded_strings(attribute)))
        for literal in self._test.literals:
            if number := block.number(attribute, literal):
                keys.frombytes(bytes(keys.itemsize * max(number + 1 - len(keys), 0)))
                keys[number] = 1
        return memoryview(keys)
