"""A training run with its progress and messages, for the command and for the spaCy project."""

from collections.abc import Iterable
from pathlib import Path

from ..trees import Tree
from ..trees.memory import paused_collector
from ._shared import progress, progress_bar, stderr


def train_and_save(
    trees: Iterable[Tree], dev: Iterable[Tree], lang: str, assignments: list[str], output: Path
) -> None:
    from ..pipeline.parsing import score_pipeline
    from ..pipeline.pipelines import check_output, save_pipeline
    from ..pipeline.training import Recipe

    recipe = Recipe.of(lang, assignments)
    check_output(output)
    with paused_collector():
        dev = list(progress(dev, "Reading dev"))
        with progress_bar() as show:
            nlp = recipe.train(progress(trees, "Reading"), show)
    if dev:
        scores = score_pipeline(nlp, progress(dev, "Scoring"))
        stderr.print(
            f"Dev, {scores['sentences']} sentences: F1 {scores['f1']:.2f}, "
            f"discontinuous F1 {scores['disc_f1']:.2f}, exact {scores['exact']:.2f}, "
            f"tags {scores['tag_accuracy']:.2f}"
        )
    save_pipeline(nlp, output)
    stderr.print(f"Saved the pipeline to {output}")
