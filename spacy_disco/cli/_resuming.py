"""What `train` does with `--resume`, and with an interrupted run without it."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .._util.memory import paused_collector
from ..errors import SettingsError
from ..trees import Tree
from ._shared import stderr

if TYPE_CHECKING:
    from ..pipeline.training.recipe import Recipe
    from ..pipeline.training.resuming import Checkpoint


def open_checkpoint(
    output: Path,
    resume: bool,
    recipe: "Recipe",
    assignments: list[str],
    behind: str | None,
    trees: Iterable[Tree],
    dev: Iterable[Tree],
) -> tuple["Checkpoint", Iterable[Tree]]:
    """Returns the training trees too, since it may have read them."""
    from .._util.settings import parse_assignments
    from ..pipeline.training.resuming import Checkpoint
    from ..pipeline.training.settings import TRAINING_NAMES, TrainingSettings

    checkpoint = Checkpoint(output)
    if not resume and checkpoint.file.exists():
        stderr.print(
            f"This replaces the interrupted run in {output}. --resume would go on with it."
        )
    if recipe.schedule is None:
        if resume:
            raise SettingsError(
                "--resume is only for the presets neural and transformer, which train in epochs."
            )
        return checkpoint, trees
    with paused_collector():
        trees = list(trees)
    settings = TrainingSettings.of(parse_assignments(assignments, TRAINING_NAMES)).by_name()
    settings |= {"language": recipe.nlp.lang, "--behind": behind}
    checkpoint.describe(settings, {"training": trees, "dev": dev})
    if resume:
        checkpoint.resume()
    if checkpoint.epoch:
        stderr.print(f"Resuming after epoch {checkpoint.epoch}.")
    elif resume:
        stderr.print("No epoch was finished yet, so training starts with the first.")
    return checkpoint, trees
