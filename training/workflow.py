"""The commands of project.yml. Run them from the project's folder, with `spacy project run`."""

import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import spacy
import typer
from spacy.util import get_installed_models

from spacy_disco import Tree, evaluation, starter
from spacy_disco.cli import run
from spacy_disco.cli._shared import progress, read_trees, stderr, write_trees
from spacy_disco.cli._training import train_and_save
from spacy_disco.drawing import render
from spacy_disco.errors import ModelError, SettingsError, TreebankError
from spacy_disco.evaluation.report import report
from spacy_disco.grammars.presets import DEFAULT_PRESET
from spacy_disco.pipeline.batch import reattached_by, reparse
from spacy_disco.pipeline.loading import load_pipeline
from spacy_disco.treebanks import resolve_traces, standard_split
from spacy_disco.treebanks.output import write_text
from spacy_disco.treebanks.splits import PARTS, split_by_place

LANGUAGES = {"alpino": "nl", "tiger": "de", "negra": "de", "pcc": "de", "ptb": "en", "craft": "en"}
"""The treebanks that have a standard split, in the order in which `auto` looks for them."""

EXAMPLES = {
    "de": "Die Versicherung kann man sparen.",
    "en": "What did you buy yesterday?",
    "nl": "Dat boek heb ik gisteren gelezen.",
}
"""Sentences with a discontinuous phrase. They are in the starter, so that it parses them too."""

UNSEEN_EXAMPLES = {
    "de": "Den alten Turm will die Stadt im Sommer abreißen.",
    "en": "Which bridge did the council decide to close?",
    "nl": "Die oude toren wil de gemeente in de zomer slopen.",
}

PUBLISHED_LENGTH = 40
"""Published scores are for sentences of up to this many tokens."""

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@dataclass(frozen=True)
class Treebank:
    name: str
    lang: str
    path: Path

    @property
    def model(self) -> Path:
        return Path("training", self.name, "model-best")

    def trees(self, part: str) -> Iterator[Tree]:
        if self.name in LANGUAGES:
            return standard_split(self.name, self.path, part)
        return split_by_place(read_trees(self.path), part)


def choose(name: str, path: str, lang: str) -> Treebank:
    """The treebank that the project's variables stand for. Says which it is."""
    is_auto = name == "auto"
    if is_auto:
        present = (known for known in LANGUAGES if _has_files(Path("assets", known)))
        name = "custom" if path else next(present, "starter")
    treebank = Treebank(name, LANGUAGES.get(name, lang), _locate(name, path, lang))
    stderr.print(f"Treebank: {name} ({treebank.lang}), from {treebank.path}")
    if is_auto and name == "starter":
        stderr.print(
            "There is no treebank in assets/, and the starter is only a demonstration. "
            "`spacy project assets` fetches real ones."
        )
    return treebank


def _locate(name: str, path: str, lang: str) -> Path:
    if path:
        return Path(path).expanduser()
    if name == "starter":
        if lang not in starter.TREEBANKS:
            choices = ", ".join(starter.TREEBANKS)
            raise SettingsError(f"There is no starter for {lang!r}. Choose from: {choices}.")
        return starter.TREEBANKS[lang]
    if name not in LANGUAGES:
        raise SettingsError(
            f"There is no treebank {name!r}. Choose from: auto, starter, {', '.join(LANGUAGES)}. "
            "For one of your own, add --vars.path and --vars.lang."
        )
    if not _has_files(folder := Path("assets", name)):
        raise TreebankError(
            f"{folder} is missing or empty. Put the treebank there, as assets/README.md explains, "
            "or name its place with --vars.path."
        )
    return folder


def _has_files(folder: Path) -> bool:
    return any(path.is_file() for path in folder.rglob("[!.]*"))


def _trained(treebank: Treebank) -> Path:
    if not treebank.model.is_dir():
        raise ModelError(
            f"{treebank.model} does not exist. Run `spacy project run train` with the same --vars."
        )
    return treebank.model


@app.command()
def train(name: str, path: str = "", lang: str = "de", preset: str = DEFAULT_PRESET) -> None:
    treebank = choose(name, path, lang)
    trees, dev = treebank.trees("train"), treebank.trees("dev")
    train_and_save(trees, dev, treebank.lang, [f"preset={preset}"], treebank.model)


@app.command()
def evaluate(name: str, path: str = "", lang: str = "de") -> None:
    treebank = choose(name, path, lang)
    nlp = load_pipeline(_trained(treebank))
    gold = list(treebank.trees("test"))
    if not gold:
        raise TreebankError(f"{treebank.path}: its test part has no sentences")
    parsed = list(reparse(nlp, progress(gold, "Parsing")))
    scores = evaluation.evaluate(gold, parsed, reattach=reattached_by(nlp))
    short = evaluation.evaluate(gold, parsed, PUBLISHED_LENGTH, reattached_by(nlp))
    print(report(scores))
    print(
        f"\nUp to {PUBLISHED_LENGTH} tokens, {short['sentences']} sentences: "
        f"F1 {short['f1']:.2f}, discontinuous F1 {short['disc_f1']:.2f}"
    )
    metrics = scores | {f"up_to_{PUBLISHED_LENGTH}": short}
    write_text([json.dumps(metrics, indent=2), "\n"], Path("metrics", f"{treebank.name}.json"))


@app.command()
def package(name: str, path: str = "", lang: str = "de") -> None:
    from spacy.cli.package import package

    treebank = choose(name, path, lang)
    model, output = _trained(treebank), Path("packages")
    output.mkdir(exist_ok=True)
    package_name = f"disco_{treebank.name}".replace("-", "_")
    package(model, output, name=package_name, create_sdist=False, create_wheel=True, force=True)
    full_name = f"{treebank.lang}_{package_name}"
    for wheel in output.glob(f"{full_name}-*/dist/*.whl"):
        stderr.print(f"After `pip install {wheel}`, open it with spacy.load({full_name!r}).")


@app.command()
def demo(name: str, path: str = "", lang: str = "de") -> None:
    treebank = choose(name, path, lang)
    nlp = load_pipeline(_trained(treebank))
    text = EXAMPLES.get(nlp.lang or "") or " ".join(
        resolve_traces(next(treebank.trees("train"))).words
    )
    write_text([render(nlp(text), style="text") or ""], None)
    if treebank.name == "starter":
        _demo_behind_a_pipeline(treebank.lang)


def _demo_behind_a_pipeline(lang: str) -> None:
    installed = [name for name in get_installed_models() if re.match("(de|en|nl)_core_", name)]
    if not installed:
        stderr.print(
            "For good trees with no training, add disco_parser behind one of spaCy's pipelines. "
            "Run `spacy download en_core_web_sm`, and this demo will show that too."
        )
        return
    name = min(installed, key=lambda name: (not name.startswith(lang), name))
    stderr.print(f"With no training, behind {name}:")
    nlp = spacy.load(name)
    nlp.add_pipe("disco_parser")
    write_text([render(nlp(UNSEEN_EXAMPLES[name[:2]]), style="text") or ""], None)


@app.command()
def corpus(name: str, path: str = "", lang: str = "de") -> None:
    treebank = choose(name, path, lang)
    for part in PARTS:
        output = Path("corpus", treebank.name, f"{part}.spacy")
        trees = map(resolve_traces, treebank.trees(part))
        write_trees(progress(trees, part), output, lang=treebank.lang)
        stderr.print(f"Wrote {output}")


if __name__ == "__main__":
    run(app, sys.argv[0])
