"""The options for binary trees, which `convert` and `parse` share."""

from typing import Annotated, Any

import typer

from ._shared import Choice

PANEL = "Binary trees"


class Directions(Choice):
    HEAD_OUTWARD = "head-outward"
    LEFT = "left"
    RIGHT = "right"


Binarize = Annotated[
    bool, typer.Option("--binarize", help="Write binary trees.", rich_help_panel=PANEL)
]
Direction = Annotated[
    Directions | None,
    typer.Option(
        help="The child that the others join one by one: the head, the first or the last.",
        show_default="head-outward",
        rich_help_panel=PANEL,
    ),
]
Horizontal = Annotated[
    str | None,
    typer.Option(
        metavar="N",
        help="How many children an added node names in its label; inf for all.",
        show_default="1",
        rich_help_panel=PANEL,
    ),
]
Vertical = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=1,
        help="Each phrase names the N - 1 labels above it.",
        show_default="1",
        rich_help_panel=PANEL,
    ),
]


def binarization(
    is_wanted: bool, direction: Directions | None, horizontal: str | None, vertical: int | None
) -> dict[str, Any] | None:
    """The arguments of `treebanks.binarize` that the user has set, or None for no binary trees."""
    if not is_wanted:
        given = {"--direction": direction, "--horizontal": horizontal, "--vertical": vertical}
        if option := next((name for name, value in given.items() if value is not None), None):
            raise typer.BadParameter("it needs --binarize", param_hint=option)
        return None
    options: dict[str, Any] = {}
    if direction:
        options["direction"] = direction.value
    if horizontal is not None:
        if not (horizontal.isdecimal() or horizontal == "inf"):
            raise typer.BadParameter("give a whole number, or inf", param_hint="--horizontal")
        options["h"] = None if horizontal == "inf" else int(horizontal)
    if vertical:
        options["v"] = vertical
    return options
