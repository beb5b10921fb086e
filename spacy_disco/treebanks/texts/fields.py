"""Which column or key of a record has its text, and which its id."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from ..formats.building import Malformed

_MOST_LISTED, _LONGEST_LISTED = 50, 40


class Fields(NamedTuple):
    """The names that the user gave."""

    text: str | None = None
    id: str | None = None

    @property
    def text_name(self) -> str:
        return self.text or "text"

    def find(self, names: Sequence[str], line: int) -> tuple[int, int | None]:
        """The places of the two. A record needs an id only if the user has named that field."""
        text = _place(self.text_name, names, line)
        if text is None:
            raise missing(self.text_name, names, line, "--text-field")
        name = _place(self.id or "id", names, line)
        if name is None and self.id:
            raise missing(self.id, names, line, "--id-field")
        return text, name


def folded(name: str) -> str:
    """Letter case and spacing do not tell fields apart."""
    return " ".join(normalize("NFKC", name).casefold().split())


def missing(wanted: str, names: Iterable[str], line: int, option: str) -> Malformed:
    listed = [repr(name.strip()[:_LONGEST_LISTED]) for name in names if name.strip()]
    if len(listed) > _MOST_LISTED:
        listed[_MOST_LISTED:] = ["..."]
    found = f"the fields are {', '.join(listed)}" if listed else "there are no fields"
    return Malformed(line, f"there is no field {wanted!r}; {found}. Name one with {option}")


def _place(wanted: str, names: Sequence[str], line: int) -> int | None:
    places = [place for place, name in enumerate(names) if name == wanted]
    if not places:
        places = [place for place, name in enumerate(names) if folded(name) == folded(wanted)]
    if len(places) > 1:
        raise Malformed(line, f"{len(places)} fields are called {wanted!r}; rename all but one")
    return places[0] if places else None
