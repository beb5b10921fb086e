"""What a drawing shows besides words and labels."""

from pydantic import Field

from .._util.settings import Settings


class Options(Settings):
    functions: bool = False
    """Grammatical functions."""
    heads: bool = False
    """The head child of each phrase."""
    confidence: bool = False
    """The parser's posterior for each label."""
    fragments: bool = False
    """The fragments of the derivation, each in a colour."""
    width: int | None = Field(default=None, ge=1)
    """Text only: the number of columns at which to wrap."""
    color: bool = False
    """Text only: whether to use the terminal's colours."""


PLAIN = Options()
