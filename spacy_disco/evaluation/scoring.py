"""All scores of a parsed treebank."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import zip_longest
from typing import Any

from ..errors import TreebankError
from ..treebanks import resolve_traces
from ..treebanks.formats.building import ABSENT
from ..treebanks.schemes.traces import TRACE_TYPES
from ..trees import ROOT, Node, Tree
from .attachments import Scored, attachment_scores
from .brackets import Bracket, brackets, functions, scored_positions
from .comparison import Comparison
from .labels import NO_PARSE, category, plain_words
from .matches import Matches, percent


class _Sentences:
    """The scores on one kind of sentence, as in table 2 of Evang and Kallmeyer (2011)."""

    def __init__(self) -> None:
        self.count = 0
        self.labelled, self.unlabelled = Matches(), Matches()

    def add(self, *sides: list[Bracket]) -> None:
        self.count += 1
        self.labelled.add(*sides)
        self.unlabelled.add(*([b.span for b in side] for side in sides))

    def scores(self) -> dict[str, float]:
        unlabelled = self.unlabelled.scores("unlabelled_")
        return {"sentences": self.count, **self.labelled.scores(), **unlabelled}


class Evaluation:
    """Scores over pairs of trees, leaving out sentences of more than `max_length` tokens.

    Where trees have Penn Treebank traces, those of the types in `reattach` are reattached first.
    """

    def __init__(
        self, max_length: int | None = None, reattach: Collection[str] = TRACE_TYPES
    ) -> None:
        self.reattach = reattach
        self.max_length = max_length
        self.labelled = Matches()
        self.unlabelled = Matches()
        self.discontinuous = Matches()
        self.per_label: dict[str, Matches] = defaultdict(Matches)
        self.sentences: list[Comparison] = []
        self._kinds = {"continuous": _Sentences(), "discontinuous": _Sentences()}
        self._tags, self._functions = Matches(), Matches()
        self._seen = self._exact = self._full = 0
        # Head rules are learned from all gold trees, so dependencies have to wait for the last.
        self._pairs: list[tuple[Scored, Scored]] = []

    def add(self, gold: Tree, parsed: Tree) -> None:
        """Score two trees over the same words. Neither is changed.

        A parsed tree without words is a failed parse, which has none of the gold brackets.
        """
        self._seen += 1
        gold, parsed = (resolve_traces(tree.copy(), self.reattach) for tree in (gold, parsed))
        if gold.words and not parsed.words:
            parsed = _unparsed(gold)
        if gold.words != parsed.words and plain_words(gold) != plain_words(parsed):
            difference = first_difference(plain_words(gold), plain_words(parsed))
            raise TreebankError(f"{_name(self._seen, gold)} does not line up: {difference}")
        if self.max_length is not None and len(gold) > self.max_length:
            return
        scored = scored_positions(gold)
        expected, found = brackets(gold, scored), brackets(parsed, scored)
        self._add_brackets(expected, found)
        self.sentences.append(Comparison(self._seen, gold, parsed, expected, found))
        self._tags.add(*([(i, category(t[i])) for i in scored] for t in (gold.tags, parsed.tags)))
        named, guessed = functions(gold, scored), functions(parsed, scored)
        shared = [node for node in named if named[node] and node in guessed]
        self._functions.add(*([(node, side[node]) for node in shared] for side in (named, guessed)))
        self._full += parsed.status == "full" and all(
            n.label != NO_PARSE for n in parsed.root.children
        )
        self._pairs.append((Scored(gold, scored), Scored(parsed, scored)))

    def add_all(self, gold_trees: Iterable[Tree], parsed_trees: Iterable[Tree]) -> "Evaluation":
        """Score the trees of the same sentences, in the same order."""
        for _, gold, parsed in side_by_side(gold_trees, parsed_trees):
            self.add(gold, parsed)
        return self

    def scores(self) -> dict[str, Any]:
        """Percentages and counts. `per_label` lists the commonest gold label first."""
        sentences = len(self._pairs)
        labels = sorted(self.per_label.items(), key=lambda item: (-item[1].gold, item[0]))
        return {
            "sentences": sentences,
            **self.labelled.scores(),
            "exact": percent(self._exact, sentences),
            **self.discontinuous.scores("disc_"),
            **self.unlabelled.scores("unlabelled_"),
            "tag_accuracy": self._tags.recall,
            "function_accuracy": self._functions.recall,
            "coverage": percent(self._full, sentences),
            **attachment_scores(self._pairs),
            "per_sentence_kind": {name: kind.scores() for name, kind in self._kinds.items()},
            "per_label": {label: matches.scores() for label, matches in labels},
        }

    def _add_brackets(self, *sides: list[Bracket]) -> None:
        self._exact += self.labelled.add(*sides)
        self.unlabelled.add(*([b.span for b in side] for side in sides))
        self.discontinuous.add(*([b for b in side if b.is_discontinuous] for side in sides))
        has_gap = any(bracket.is_discontinuous for bracket in sides[0])
        self._kinds["discontinuous" if has_gap else "continuous"].add(*sides)
        for label in {bracket.label for side in sides for bracket in side}:
            self.per_label[label].add(*([b for b in side if b.label == label] for side in sides))


def evaluate(
    gold_trees: Iterable[Tree],
    parsed_trees: Iterable[Tree],
    max_length: int | None = None,
    reattach: Collection[str] = TRACE_TYPES,
) -> dict[str, Any]:
    """Score parsed trees against the gold trees of the same sentences, in the same order.

    Args:
        gold_trees: The right trees.
        parsed_trees: A parser's trees.
        max_length: Leave out the sentences with more tokens than this.
        reattach: The types of trace that make discontinuous phrases.

    Returns:
        Percentages and counts, such as `f1`, `disc_f1`, `exact` and `tag_accuracy`.

    Examples:
        >>> gold = list(read_treebank("starter:de"))[:1]
        >>> evaluate(gold, nlp("Die Versicherung kann man sparen.")._.trees)["f1"]
        100.0
    """
    return Evaluation(max_length, reattach).add_all(gold_trees, parsed_trees).scores()


def side_by_side(
    gold_trees: Iterable[Tree], parsed_trees: Iterable[Tree]
) -> Iterator[tuple[str, Tree, Tree]]:
    """Each pair of trees, after a name for it in messages."""
    for number, (gold, parsed) in enumerate(zip_longest(gold_trees, parsed_trees), 1):
        if gold is None or parsed is None:
            missing, tree = ("gold", parsed) if gold is None else ("parsed", gold)
            raise TreebankError(
                f"{_name(number, tree)} does not line up: the {missing} trees end before it"
            )
        yield _name(number, gold), gold, parsed


def _unparsed(gold: Tree) -> Tree:
    leaves = [Node(ABSENT, index=index) for index in range(len(gold))]
    return Tree(Node(ROOT, leaves), list(gold.words), status="flat")


def _name(number: int, tree: Tree) -> str:
    identity = f"id {tree.id}, " if tree.id and tree.id != str(number) else ""
    start = " ".join(tree.words[:5]) + (" ..." if len(tree) > 5 else "")
    return f"sentence {number} ({identity}{start!r})"


def first_difference(gold: list[str], parsed: list[str]) -> str:
    pairs = enumerate(zip_longest(map(repr, gold), map(repr, parsed), fillvalue="missing"), 1)
    place, (expected, found) = next((place, pair) for place, pair in pairs if pair[0] != pair[1])
    return f"word {place} is {expected} in the gold tree and {found} in the parsed tree"
