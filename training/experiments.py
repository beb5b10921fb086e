"""Runs the rows of an experiment table that have no result yet, and writes all as Markdown."""

import hashlib
import json
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import srsly
import typer
from workflow import PUBLISHED_LENGTH, Treebank, choose

from spacy_disco.cli import run
from spacy_disco.cli._shared import progress, stderr
from spacy_disco.errors import SettingsError
from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings, Settings
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import resolve_traces
from spacy_disco.treebanks.output import write_text
from spacy_disco.treebanks.schemes import Scheme, detect_scheme
from spacy_disco.trees import Tree
from spacy_disco.trees.memory import paused_collector

TABLE = Path(__file__).with_suffix(".yml")
COLUMNS = {
    "F1": "f1",
    "Disc. F1": "disc_f1",
    "Exact": "exact",
    "Tags": "tag_accuracy",
    "Full": "coverage",
}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


class Data(Settings):
    part: str = "dev"
    length: int | None = PUBLISHED_LENGTH
    gold_tags: bool = False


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
        if grammar.get("preset") == "neural":
            raise SettingsError("Train the preset neural with `spacy project run train`.")
        return cls(
            GrammarSettings.of(grammar).for_scheme(scheme), ParserSettings.of(values), Data.of(data)
        )

    def file(self, treebank: Treebank) -> Path:
        """Named after every setting, so that a changed row runs again and equal rows run once."""
        settings = "".join(s.model_dump_json() for s in (self.grammar, self.search, self.data))
        name = hashlib.sha256(settings.encode()).hexdigest()[:16]
        return Path("metrics", "experiments", treebank.name, f"{name}.json")

    def score(self, grammar: Grammar, trees: list[Tree]) -> dict[str, Any]:
        gold = [tree for tree in trees if 0 < len(tree) <= (self.data.length or len(tree))]
        parser, given = Parser(grammar, self.search), self.data.gold_tags
        start = time.process_time()
        parsed = [
            parser.parse(tree.words, tree.tags if given else None, keep_tags=given)
            for tree in progress(gold, "Parsing")
        ]
        return {
            "ms": 1000 * (time.process_time() - start) / max(len(gold), 1),
            **evaluate(gold, parsed),
        }


def complete(runs: list[Run], treebank: Treebank, train: list[Tree]) -> None:
    by_grammar: dict[GrammarSettings, list[Run]] = defaultdict(list)
    for each in dict.fromkeys(runs):
        if not each.file(treebank).exists():
            by_grammar[each.grammar].append(each)
    parts = {
        part: [resolve_traces(tree) for tree in treebank.trees(part)]
        for part in {each.data.part for waiting in by_grammar.values() for each in waiting}
    }
    for number, (settings, waiting) in enumerate(by_grammar.items(), 1):
        stderr.print(f"Grammar {number} of {len(by_grammar)}: {settings.preset}")
        start = time.process_time()
        grammar = Grammar.train(train, settings)
        training = {"training_seconds": time.process_time() - start}
        for each in waiting:
            scores = training | each.score(grammar, parts[each.data.part])
            write_text([json.dumps(scores)], each.file(treebank))


def markdown(title: str, rows: dict[str, Run], treebank: Treebank) -> str:
    lines = [["", *COLUMNS, "ms a sentence", "Training, s"], ["---"] * (len(COLUMNS) + 3)]
    for name, each in rows.items():
        scores = json.loads(each.file(treebank).read_text("utf-8"))
        cells = [f"{scores[key]:.1f}" for key in (*COLUMNS.values(), "ms")]
        lines.append([name, *cells, f"{scores['training_seconds']:.0f}"])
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
        tables = {
            entry["title"]: {
                row: Run.of({"length": length} | entry.get("settings", {}) | values, scheme)
                for row, values in entry["rows"].items()
            }
            for key, entry in srsly.read_yaml(table).items()
            if not only or key in only
        }
        complete([each for rows in tables.values() for each in rows.values()], treebank, train)
    output = Path("metrics", f"experiments-{treebank.name}.md")
    write_text((markdown(title, rows, treebank) for title, rows in tables.items()), output)
    stderr.print(f"Wrote {output}")


if __name__ == "__main__":
    run(app, sys.argv[0])
