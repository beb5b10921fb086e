"""Runs the rows of an experiment table that have no result yet, and writes all as Markdown."""

import hashlib
import json
import sys
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import srsly
import typer

from spacy_disco._util.memory import paused_collector
from spacy_disco._util.settings import Settings
from spacy_disco.cli import run
from spacy_disco.cli._shared import progress, stderr
from spacy_disco.cli.project import PUBLISHED_LENGTH, choose
from spacy_disco.errors import SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.evaluation.brackets import brackets, scored_positions
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.jobs.project import Treebank
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import resolve_traces
from spacy_disco.treebanks.formats.building import keep_leaves
from spacy_disco.treebanks.io.output import write_text
from spacy_disco.treebanks.schemes.labels import Scheme, detect_scheme
from spacy_disco.trees import Tree
from spacy_disco.trees.tree import fan_out

TABLE = Path(__file__).with_suffix(".yml")
COLUMNS = {
    "default": {
        "F1": "{f1:.1f}",
        "Disc. F1": "{disc_f1:.1f}",
        "Exact": "{exact:.1f}",
        "Tags": "{tag_accuracy:.1f}",
        "Full": "{coverage:.1f}",
        "ms a sentence": "{ms:.1f}",
        "Training, s": "{training_seconds:.0f}",
    },
    # Those of Nederhof and Vogler (2014), who do not score the sentences that fail.
    "without failures": {
        "Sentences": "{sentences}",
        "Failures": "{failures}",
        "Recall": "{succeeded[recall]:.1f}",
        "Precision": "{succeeded[precision]:.1f}",
        "F1": "{succeeded[f1]:.1f}",
        "Gaps": "{gaps:.4f}",
        "Gold gaps": "{gold_gaps:.4f}",
        "Seconds": "{seconds:.1f}",
        "F1 with failures": "{f1:.1f}",
    },
}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


class Data(Settings):
    part: str = "dev"
    length: int | None = PUBLISHED_LENGTH
    gold_tags: bool = False
    punctuation: bool = True
    one_phrase: bool = False
    limit: int | None = None

    def prepared(self, trees: Iterable[Tree]) -> list[Tree]:
        if self.punctuation:
            return list(trees)
        copies = (resolve_traces(tree.copy()) for tree in trees)
        words = ((tree, tree.leaves, scored_positions(tree)) for tree in copies)
        return [
            keep_leaves(tree, [leaves[i] for i in kept]) for tree, leaves, kept in words if kept
        ]

    def chosen(self, trees: Iterable[Tree]) -> list[Tree]:
        return [
            tree
            for tree in self.prepared(trees)
            if 0 < len(tree) <= (self.length or len(tree))
            and (len(tree.root.children) == 1 or not self.one_phrase)
        ][: self.limit]


@dataclass(frozen=True)
class Run:
    grammar: GrammarSettings
    search: ParserSettings
    data: Data

    @classmethod
    def of(cls, values: dict[str, Any], scheme: Scheme) -> "Run":
        grammar, data = (
            {key: values.pop(key) for key in kind.model_fields if key in values}
            for kind in (GrammarSettings, Data)
        )
        settings = GrammarSettings.of(grammar).for_scheme(scheme)
        if settings.parts.has_network:
            raise SettingsError(
                f"Train the preset {settings.preset} with `spacy project run train`."
            )
        return cls(settings, ParserSettings.of(values), Data.of(data))

    def file(self, treebank: Treebank) -> Path:
        """Named after every setting, so that a changed row runs again and equal rows run once."""
        settings = "".join(s.model_dump_json() for s in (self.grammar, self.search, self.data))
        name = hashlib.sha256(settings.encode()).hexdigest()[:16]
        return Path("metrics", "experiments", treebank.name, f"{name}.json")

    def score(self, grammar: Grammar, trees: list[Tree]) -> dict[str, Any]:
        gold = self.data.chosen(trees)
        parser, given = Parser(grammar, self.search), self.data.gold_tags
        start = time.process_time()
        parsed = [
            parser.parse(tree.words, tree.tags if given else None)
            for tree in progress(gold, "Parsing")
        ]
        seconds = time.process_time() - start
        successes = success_scores(gold, parsed, given)
        if given:
            for expected, found in zip(gold, parsed, strict=True):
                for leaf, tag in zip(found.leaves, expected.tags, strict=True):
                    leaf.label = tag
        times = {"seconds": seconds, "ms": 1000 * seconds / max(len(gold), 1)}
        return times | successes | evaluate(gold, parsed)


def success_scores(gold: list[Tree], parsed: list[Tree], gold_tags: bool) -> dict[str, Any]:
    """Where gold tags leave no parse, the parser tries others. Here that is a failure too."""
    pairs = [
        (expected, found)
        for expected, found in zip(gold, parsed, strict=True)
        if found.status == "full" and (found.tags == expected.tags or not gold_tags)
    ]
    expected, found = ([pair[side] for pair in pairs] for side in (0, 1))
    return {
        "failures": len(gold) - len(pairs),
        "succeeded": evaluate(expected, found),
        "gaps": gaps_per_phrase(found),
        "gold_gaps": gaps_per_phrase(expected),
    }


def gaps_per_phrase(trees: Iterable[Tree]) -> float:
    spans = [bracket.span for tree in trees for bracket in brackets(tree, scored_positions(tree))]
    return sum(fan_out(span) - 1 for span in spans) / max(len(spans), 1)


def complete(runs: list[Run], treebank: Treebank, train: list[Tree]) -> None:
    by_grammar: dict[tuple[GrammarSettings, bool], list[Run]] = defaultdict(list)
    for each in dict.fromkeys(runs):
        if not each.file(treebank).exists():
            by_grammar[each.grammar, each.data.punctuation].append(each)
    parts = {
        part: [resolve_traces(tree) for tree in treebank.trees(part)]
        for part in {each.data.part for waiting in by_grammar.values() for each in waiting}
    }
    for number, ((settings, _), waiting) in enumerate(by_grammar.items(), 1):
        stderr.print(f"Grammar {number} of {len(by_grammar)}: {settings.preset}")
        trees = waiting[0].data.prepared(train)
        start = time.process_time()
        grammar = Grammar.train(trees, settings)
        training = {"training_seconds": time.process_time() - start}
        for each in waiting:
            scores = training | each.score(grammar, parts[each.data.part])
            write_text([json.dumps(scores)], each.file(treebank))


def markdown(title: str, columns: dict[str, str], rows: dict[str, Run], treebank: Treebank) -> str:
    lines = [["", *columns], ["---"] * (len(columns) + 1)]
    for name, each in rows.items():
        scores = json.loads(each.file(treebank).read_text("utf-8"))
        lines.append([name, *(cell.format_map(scores) for cell in columns.values())])
    return f"## {title}\n\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in lines) + "\n"


@app.command()
def main(
    name: str,
    path: str = "",
    lang: str = "de",
    table: Path = TABLE,
    only: list[str] | None = None,
    length: int = PUBLISHED_LENGTH,
) -> None:
    """`only` chooses tables by their keys, and `length` is for the rows that name none."""
    treebank = choose(name, path, lang)
    with paused_collector():
        train = list(treebank.trees("train"))
        scheme = detect_scheme(train)
        entries = srsly.read_yaml(table)
        if unknown := set(only or ()) - set(entries):
            raise SettingsError(
                f"{table} has no table {min(unknown)}. It has {', '.join(entries)}."
            )
        tables = [
            (
                entry["title"],
                COLUMNS[entry.get("columns", "default")],
                {
                    row: Run.of({"length": length} | entry.get("settings", {}) | values, scheme)
                    for row, values in entry["rows"].items()
                },
            )
            for key, entry in entries.items()
            if not only or key in only
        ]
        complete([each for _, _, rows in tables for each in rows.values()], treebank, train)
    output = Path("metrics", f"experiments-{treebank.name}.md")
    write_text((markdown(*each, treebank) for each in tables), output)
    stderr.print(f"Wrote {output}")


if __name__ == "__main__":
    run(app, sys.argv[0])
