"""What the benchmarks share: spaCy's own CPU pipeline, and a fair way to time against it."""

import gc
import itertools
import random
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from spacy.cli.init_config import init_config
from spacy.language import Language
from spacy.training import Example
from spacy.util import fix_random_seed, load_model_from_config, minibatch
from threadpoolctl import threadpool_limits

from spacy_disco import Tree
from spacy_disco._util.settings import parse_assignments
from spacy_disco.pipeline.corpus import sentence_doc
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.pipeline.settings import SETTABLE
from spacy_disco.treebanks import standard_split
from spacy_disco.treebanks.schemes.labels import detect_scheme
from spacy_disco.trees.dependencies import dependencies

ALPINO = Path("assets/alpino")
MODEL = Path("training/alpino/model-best")

threadpool_limits(1)


def short_sentences(alpino: Path, part: str) -> list[Tree]:
    return [tree for tree in standard_split("alpino", alpino, part) if len(tree) <= 40]


def of_length(length: int, trees: list[Tree], count: int) -> list[list[str]]:
    """Real sentences of this length; where there are too few, shorter ones joined with "en"."""
    found = [tree.words for tree in trees if len(tree) == length][:count]
    clauses = itertools.cycle(tree.words[:-1] for tree in trees if 15 < len(tree) < 40)
    while len(found) < count:
        words = next(clauses)
        while len(words) < length:
            words = [*words, ",", "en", *next(clauses)]
        found.append([*words[: length - 1], "."])
    return found


def yardstick(alpino: Path) -> Language:
    """spaCy's efficient tagger and parser after ten updates, which is enough to time them."""
    fix_random_seed(0)
    trees, pipeline = short_sentences(alpino, "dev")[:320], ["tagger", "parser"]
    config = init_config(lang="nl", pipeline=pipeline, optimize="efficiency", silent=True)
    nlp = load_model_from_config(config, auto_fill=True)
    heads = detect_scheme(trees).learn_heads(trees)
    examples = []
    for tree in trees:
        arcs = dependencies(heads.mark(tree.copy()))
        gold = {"tags": tree.tags, "heads": [a.head for a in arcs], "deps": [a.label for a in arcs]}
        examples.append(Example.from_dict(sentence_doc(nlp.vocab, tree.words), gold))
    optimizer = nlp.initialize(lambda: examples)
    random.shuffle(examples)
    for batch in minibatch(examples, 32):
        nlp.update(batch, sgd=optimizer, drop=0.1)
    return nlp


def fresh(model: Path, *assignments: str) -> Language:
    """A pipeline that is ready, but has met no word that it could have cached."""
    nlp = load_pipeline(model, parse_assignments(assignments, SETTABLE))
    nlp("Zo begint het")
    return nlp


def seconds(
    nlp: Language,
    sentences: Iterable[Tree | list[str]],
    clock: Callable[[], float] = time.process_time,
) -> float:
    """The CPU time of `nlp.pipe`, on gold tokens. Threads need the wall `clock`."""
    docs = [sentence_doc(nlp.vocab, s.words if isinstance(s, Tree) else s) for s in sentences]
    gc.collect()  # Or the garbage of loading would be collected on the clock.
    start = clock()
    for _ in nlp.pipe(docs):
        pass
    return clock() - start


@dataclass(frozen=True)
class Rounds:
    """A figure from each round. It prints as its median and its range."""

    values: Sequence[float]

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __truediv__(self, other: "Rounds") -> "Rounds":
        return Rounds([a / b for a, b in zip(self.values, other.values, strict=True)])

    def __str__(self) -> str:
        return f"{self.median:.2f} ({min(self.values):.2f} to {max(self.values):.2f})"


def side_by_side(timers: Mapping[str, Callable[[], float]], rounds: int = 5) -> dict[str, Rounds]:
    """The timers take turns, so that a busy moment hits all alike."""
    times = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: Rounds([row[name] for row in times]) for name in timers}


def print_table(*rows: Sequence[object]) -> None:
    for cells in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("|", " | ".join(f"{x:.1f}" if isinstance(x, float) else str(x) for x in cells), "|")
    print(flush=True)
