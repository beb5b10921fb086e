"""A training run with its progress and messages, for the command and for the spaCy project."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..trees import Tree
from ._resuming import open_checkpoint
from ._shared import progress, progress_bar, shown, stderr

if TYPE_CHECKING:
    from ..pipeline.training.teacher import Teacher


def train_and_save(
    trees: Iterable[Tree],
    dev: Iterable[Tree],
    lang: str | None,
    assignments: list[str],
    output: Path,
    behind: str | None = None,
    resume: bool = False,
    teacher: "Teacher | None" = None,
) -> None:
    """Save each checkpoint that is the best so far, so that a run may be stopped at any time."""
    from .._util.settings import parse_assignments
    from ..pipeline.batch import score_pipeline
    from ..pipeline.loading import check_output, save_pipeline
    from ..pipeline.training.calibrating import calibrate
    from ..pipeline.training.recipe import Recipe
    from ..pipeline.training.settings import TRAINING_NAMES

    recipe = Recipe.of(lang, parse_assignments(assignments, TRAINING_NAMES), behind)
    check_output(output)
    dev = list(progress(dev, "Reading dev"))
    if teacher is not None:
        teacher.unseen += dev
    with progress_bar() as show:
        trees = shown(trees, "Reading", show)
        checkpoint, trees = open_checkpoint(output, resume, recipe, assignments, behind, trees, dev)
        recipe, best = replace(recipe, checkpoint=checkpoint), checkpoint.best
        for message in recipe.checkpoints(trees, show, holds_out=not dev, teacher=teacher):
            f1 = best
            if dev:
                show("Scoring", 0, len(dev))
                scores = score_pipeline(recipe.nlp, dev, calibrate(recipe.nlp, dev))
                show("Scoring", len(dev), len(dev))
                f1 = scores["f1"]
                message += (
                    f"Dev, {scores['sentences']} sentences: F1 {f1:.2f}, "
                    f"discontinuous F1 {scores['disc_f1']:.2f}, exact {scores['exact']:.2f}, "
                    f"tags {scores['tag_accuracy']:.2f}"
                )
            if f1 >= best:
                best = checkpoint.best = f1
                if not checkpoint.epoch:
                    checkpoint.remove()  # That of an earlier run, whose pipeline is about to go.
                save_pipeline(recipe.nlp, output)
            if message:
                stderr.print(message)
    checkpoint.remove()
    if teacher is not None:
        stderr.print(teacher.summary(recipe.nlp))
    stderr.print(f"Saved the pipeline to {output}")
