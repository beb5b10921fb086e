"""`spacy-disco project`: the steps of project.yml, which take its variables as they come."""

import json
import re
from pathlib import Path

import typer

from .. import evaluation
from ..errors import TreebankError
from ..evaluation.report import report
from ..grammars.presets import DEFAULT_PRESET
from ..jobs.corpora import write_trees
from ..jobs.project import Treebank, find_treebank
from ..treebanks import resolve_traces
from ..treebanks.corpora.splits import PARTS
from ..treebanks.io.output import write_text
from ._shared import progress, stderr
from ._training import train_and_save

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

project = typer.Typer(help="The steps of project.yml.", hidden=True, no_args_is_help=True)


def unquoted(value: str) -> str:
    """On Windows, `spacy project run` leaves the quotes around an argument."""
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value


def choose(name: str, path: str, lang: str) -> Treebank:
    """The treebank that the project's variables stand for. Says which it is."""
    name, path, lang = map(unquoted, (name, path, lang))
    treebank = find_treebank(name, path, lang)
    stderr.print(f"Treebank: {treebank.name} ({treebank.lang}), from {treebank.path}")
    if name == "auto" and treebank.name == "starter":
        stderr.print(
            "There is no treebank in assets/, and the starter is only a demonstration. "
            "`spacy-disco download alpino` fetches a real one."
        )
    return treebank


@project.command()
def train(
    name: str, path: str = "", lang: str = "de", preset: str = DEFAULT_PRESET, encoder: str = ""
) -> None:
    treebank, settings = choose(name, path, lang), [f"preset={unquoted(preset)}"]
    if unquoted(encoder):
        settings.append(f"encoder={unquoted(encoder)}")
    trees, dev = treebank.trees("train"), treebank.trees("dev")
    train_and_save(trees, dev, treebank.lang, settings, treebank.model)


@project.command()
def evaluate(name: str, path: str = "", lang: str = "de") -> None:
    from ..pipeline.batch import as_parsed_by, reattached_by, reparse
    from ..pipeline.loading import load_pipeline

    treebank = choose(name, path, lang)
    nlp = load_pipeline(treebank.trained_model())
    gold = list(treebank.trees("test"))
    if not gold:
        raise TreebankError(f"{treebank.path}: its test part has no sentences")
    parsed = list(reparse(nlp, progress(gold, "Parsing")))
    gold = as_parsed_by(nlp, gold)
    scores = evaluation.evaluate(gold, parsed, reattach=reattached_by(nlp))
    short = evaluation.evaluate(gold, parsed, PUBLISHED_LENGTH, reattached_by(nlp))
    print(report(scores))
    print(
        f"\nUp to {PUBLISHED_LENGTH} tokens, {short['sentences']} sentences: "
        f"F1 {short['f1']:.2f}, discontinuous F1 {short['disc_f1']:.2f}"
    )
    metrics = scores | {f"up_to_{PUBLISHED_LENGTH}": short}
    write_text([json.dumps(metrics, indent=2), "\n"], Path("metrics", f"{treebank.name}.json"))


@project.command()
def package(name: str, path: str = "", lang: str = "de") -> None:
    from spacy.cli.package import package

    treebank = choose(name, path, lang)
    model, output = treebank.trained_model(), Path("packages")
    output.mkdir(exist_ok=True)
    package_name = f"disco_{treebank.name}".replace("-", "_")
    package(model, output, name=package_name, create_sdist=False, create_wheel=True, force=True)
    full_name = f"{treebank.lang}_{package_name}"
    for wheel in output.glob(f"{full_name}-*/dist/*.whl"):
        stderr.print(f"After `pip install {wheel}`, open it with spacy.load({full_name!r}).")


@project.command()
def demo(name: str, path: str = "", lang: str = "de") -> None:
    from ..drawing import render
    from ..pipeline.loading import load_pipeline

    treebank = choose(name, path, lang)
    nlp = load_pipeline(treebank.trained_model())
    text = EXAMPLES.get(nlp.lang or "") or " ".join(
        resolve_traces(next(treebank.trees("train"))).words
    )
    write_text([render(nlp(text), style="text") or ""], None)
    if treebank.name == "starter":
        _demo_behind_a_pipeline(treebank.lang)


def _demo_behind_a_pipeline(lang: str) -> None:
    import spacy

    from ..drawing import render

    names = spacy.util.get_installed_models()
    installed = [name for name in names if re.match("(de|en|nl)_core_", name)]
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


@project.command()
def corpus(name: str, path: str = "", lang: str = "de") -> None:
    treebank = choose(name, path, lang)
    for part in PARTS:
        output = Path("corpus", treebank.name, f"{part}.spacy")
        trees = map(resolve_traces, treebank.trees(part))
        write_trees(progress(trees, part), output, lang=treebank.lang)
        stderr.print(f"Wrote {output}")
