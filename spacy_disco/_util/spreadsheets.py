"""Cells that a spreadsheet shows and does not compute."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: str) -> str:
    """Put an apostrophe before what would be taken for a formula."""
    if cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + cell
    return cell
