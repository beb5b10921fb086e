"""A treebank's size, labels, gaps and traces (Evang and Kallmeyer 2011, table 1)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from .._util.tables import facts, table, to_text
from ..errors import TreebankError
from ..trees import Tree
from ..trees.punctuation import lower_punctuation
from ..trees.tree import fan_out
from .schemes.labels import detect_scheme
from .schemes.punctuation import is_punctuation
from .schemes.traces import REPORTED_TYPES, TRACE_TYPES, Dropped, resolve_traces

_SAMPLE_SIZE = 1000
_ANY, _NONE = "any", "none"


def describe(trees: Iterable[Tree], reattach: Collection[str] = TRACE_TYPES) -> dict[str, Any]:
    """Count trees as a parser is trained on them: traces resolved and punctuation lowered.

    A tree's gap degree is the largest number of gaps in one of its phrases.
    """
    census = _Census()
    for tree in trees:
        copy = resolve_traces(tree.copy(), reattach, census.dropped)
        lower_punctuation(copy, is_punctuation)
        census.add(copy)
    if not census.lengths:
        raise TreebankError("There are no trees to describe.")
    return census.result()


class _Census:
    def __init__(self) -> None:
        self.sample: list[Tree] = []
        self.lengths: list[int] = []
        self.words: set[str] = set()
        self.tags: Counter[str] = Counter()
        self.functions: Counter[str] = Counter()
        self.labels: Counter[str] = Counter()
        self.gapped: Counter[str] = Counter()
        self.moved: Counter[str] = Counter()
        self.degrees: dict[str, Counter[int]] = defaultdict(Counter)
        """The gap degrees of the trees that have each type of reattachment."""
        self.dropped: Dropped = Counter()

    def add(self, tree: Tree) -> None:
        if len(self.sample) < _SAMPLE_SIZE:
            self.sample.append(tree)
        self.lengths.append(len(tree))
        self.words.update(tree.words)
        self.tags.update(tree.tags)
        spans = tree.spans()
        self.functions.update(node.function for node in spans if node.function)
        gaps = {node: fan_out(spans[node]) - 1 for node in tree.phrases()}
        self.labels.update(node.label for node in gaps)
        self.gapped.update(node.label for node, count in gaps.items() if count)
        types = [node.trace for node in gaps if node.trace]
        self.moved.update(types + [_ANY] * len(types))
        for kind in {*types, _ANY if types else _NONE}:
            self.degrees[kind][max(gaps.values(), default=0)] += 1

    def result(self) -> dict[str, Any]:
        degrees = self.degrees[_ANY] + self.degrees[_NONE]
        width = range(max(degrees) + 1)
        has_traces = self.moved or self.dropped
        return {
            "scheme": detect_scheme(self.sample).name,
            "sentences": len(self.lengths),
            "tokens": sum(self.lengths),
            "word_types": len(self.words),
            "longest": max(self.lengths),
            "gap_degrees": [degrees[degree] for degree in width],
            "labels": {
                label: {"phrases": count, "discontinuous": self.gapped[label]}
                for label, count in self.labels.most_common()
            },
            "tags": dict(self.tags.most_common()),
            "functions": dict(self.functions.most_common()),
            "reattached": {
                kind: {
                    "instances": self.moved[kind],
                    "trees": self.degrees[kind].total(),
                    "gap_degrees": [self.degrees[kind][degree] for degree in width],
                }
                for kind in ((*REPORTED_TYPES, _ANY, _NONE) if has_traces else ())
            },
            "dropped": [
                {"type": kind, "reason": reason, "traces": count}
                for (kind, reason), count in sorted(self.dropped.items())
            ],
        }


def report(counts: Mapping[str, Any]) -> str:
    """The result of `describe` in plain text, with the summary last."""
    labels = ([label, *row.values()] for label, row in counts["labels"].items())
    degrees = dict(enumerate(counts["gap_degrees"]))
    shares = ([degree, n, 100 * n / counts["sentences"]] for degree, n in degrees.items())
    reattached = (
        [kind, row["instances"], row["trees"], *row["gap_degrees"]]
        for kind, row in counts["reattached"].items()
    )
    dropped = ([f"{row['type']}: {row['reason']}", row["traces"]] for row in counts["dropped"])
    summary = {
        **({"Dialect": ", ".join(counts["dialects"])} if counts.get("dialects") else {}),
        "Scheme": counts["scheme"],
        "Sentences": counts["sentences"],
        "Tokens": counts["tokens"],
        "Word types": counts["word_types"],
        "Mean length": counts["tokens"] / counts["sentences"],
        "Longest": counts["longest"],
    }
    return to_text(
        [
            table(["Tag", "Tokens"], counts["tags"].items()),
            table(["Function", "Nodes"], counts["functions"].items()),
            table(["Label", "Phrases", "Discontinuous"], labels),
            table(
                ["Reattached", "Instances", "Trees", *(f"Gap degree {n}" for n in degrees)],
                reattached,
            ),
            table(["Dropped", "Traces"], dropped),
            table(["Gap degree", "Trees", "%"], shares),
            facts(summary),
        ]
    )
