"""The experiments of Evang and Kallmeyer (2011), and Double-DOP, as Markdown tables.

    python benchmarks/english.py assets/craft --part test
    python benchmarks/english.py assets/craft --every 4 --system v=1 --system "v=2 h=inf"

Every system gets the gold tags, and is scored against trees with all traces reattached.
"""

import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from yardstick import print_table

from spacy_disco import Tree
from spacy_disco._util.memory import paused_collector
from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import resolve_traces, standard_split

SYSTEMS = {
    "PCFG": "preset=plcfrs reattach=none",
    "PLCFRS": "preset=plcfrs",
    "Double-DOP": "preset=double-dop",
    "Plain PLCFRS": "preset=plcfrs v=1 h=1 state_splits=false",
}
PAPERS_LENGTH = 25

Scores = Mapping[str, Mapping[str, Any]]
"""By system."""


def parse(system: str, train: Iterable[Tree], gold: Sequence[Tree]) -> list[Tree]:
    values = dict(assignment.split("=") for assignment in system.split())
    search = {key: values.pop(key) for key in ParserSettings.model_fields if key in values}
    parser = Parser(Grammar.train(train, GrammarSettings.of(values)), ParserSettings.of(search))
    start = time.process_time()
    parsed = [parser.parse(tree.words, tree.tags) for tree in gold]
    typer.echo(f"{system}: {len(gold) / (time.process_time() - start):.0f} sentences/s", err=True)
    return parsed


def print_brackets(scores: Scores) -> None:
    kinds = next(iter(scores.values()))["per_sentence_kind"]
    by_kind = [f"F1, {part['sentences']} {kind} sentences" for kind, part in kinds.items()]
    rows = (
        [name, found["f1"]]
        + [part["f1"] for part in found["per_sentence_kind"].values()]
        + [found[key] for key in ("disc_f1", "exact", "uas", "coverage")]
        for name, found in scores.items()
    )
    print_table(["System", "F1", *by_kind, "Disc. F1", "Exact", "UAS", "Coverage"], *rows)


def print_traces(scores: Scores) -> None:
    columns = [found["per_trace"] for found in scores.values()]
    rows = (
        [kind, row["gold"], *(f"{c[kind]['matched']} ({c[kind]['uas']:.1f}%)" for c in columns)]
        for kind, row in columns[0].items()
    )
    print_table(["Trace", "Gold", *scores], *rows)


def main(
    path: Path,
    treebank: str = "craft",
    part: str = "dev",
    max_length: int = 40,
    every: Annotated[int, typer.Option(min=1, help="Parse one sentence in so many.")] = 1,
    train_every: Annotated[int, typer.Option(min=1, help="Learn from one in so many.")] = 1,
    system: Annotated[list[str] | None, typer.Option(help="Settings to try instead.")] = None,
) -> None:
    trees = map(resolve_traces, standard_split(treebank, path, part))
    gold = [tree for tree in trees if len(tree) <= max_length][::every]
    train = list(standard_split(treebank, path, "train"))[::train_every]
    lengths = sorted({max_length, min(max_length, PAPERS_LENGTH)}, reverse=True)
    results: dict[int, dict[str, Any]] = {length: {} for length in lengths}
    for name, settings in ({own: own for own in system} if system else SYSTEMS).items():
        parsed = parse(settings, train, gold)
        for length, scores in results.items():
            scores[name] = evaluate(gold, parsed, length)
    for length, scores in results.items():
        print(f"Up to {length} tokens, {sum(len(tree) <= length for tree in gold)} sentences:\n")
        print_brackets(scores)
        print_traces(scores)


if __name__ == "__main__":
    with paused_collector():
        typer.run(main)
