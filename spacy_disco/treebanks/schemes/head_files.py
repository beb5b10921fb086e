"""Head rules from a file, in the format of disco-dop's `.headrules`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...errors import SettingsError
from ...trees.heads import HeadRules, HeadTable, Search, Side

_SIDES: dict[str, Side] = {
    **dict.fromkeys(("left-to-right", "left", "leftdis"), "left"),
    **dict.fromkeys(("right-to-left", "right", "rightdis"), "right"),
}
_LIKE = "like"


class _Line(NamedTuple):
    place: str
    direction: str
    candidates: list[str]


def read_head_rules(file: str | Path) -> HeadTable:
    """Its labels are in lower case."""
    lines: dict[str, list[_Line]] = {}
    for number, text in enumerate(_read(file).splitlines(), 1):
        fields = text.partition("%")[0].split()
        if fields:
            line = _line(fields, f"{file}, line {number}")
            lines.setdefault(fields[0].lower(), []).append(line)
    if not lines:
        raise SettingsError(f"{file}: there are no head rules in it")
    return {label: _searches(_expanded(label, lines)) for label in lines}


def with_table(rules: HeadRules, table: HeadTable, labels: Iterable[str]) -> HeadRules:
    """A file's rules take over for the phrases that it names, spelled as in `labels`."""
    spellings: dict[str, list[str]] = {}
    for label in sorted(labels):
        spellings.setdefault(label.lower(), []).append(label)

    def spelled(search: Search) -> Search:
        found = (each for label in search.labels for each in spellings.get(label, ()))
        return Search(search.side, tuple(found))

    own = {
        label: tuple(map(spelled, searches))
        for name, searches in table.items()
        for label in spellings.get(name, ())
    }
    return replace(rules, table=rules.table | own, prefers_first_conjunct=False)


def _read(file: str | Path) -> str:
    try:
        data = Path(file).expanduser().read_bytes()
    except OSError as error:
        raise SettingsError(f"{file}: cannot read the head rules: {error.strerror}") from None
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _line(fields: list[str], place: str) -> _Line:
    label, *rest = fields
    if not rest or rest[0].lower() not in (*_SIDES, _LIKE):
        found = repr(rest[0][:40]) if rest else "nothing"
        raise SettingsError(
            f"{place}: expected one of {', '.join(_SIDES)} or {_LIKE} after the label "
            f"{label[:40]!r}, found {found}"
        )
    direction, *candidates = map(str.lower, rest)
    if direction == _LIKE and len(candidates) != 1:
        raise SettingsError(f"{place}: {_LIKE} takes one label, and has {len(candidates)}")
    return _Line(place, direction, candidates)


def _expanded(label: str, lines: dict[str, list[_Line]]) -> list[_Line]:
    """With the other label's lines in place of each `like`."""
    found, copied = [], set()
    waiting = [(line, [label]) for line in reversed(lines[label])]
    while waiting:
        line, path = waiting.pop()
        if line.direction != _LIKE:
            found.append(line)
            continue
        [other] = line.candidates
        if other not in lines:
            raise SettingsError(f"{line.place}: there are no rules for {other.upper()} to copy")
        if other in path:
            raise SettingsError(f"{line.place}: the rules for {other.upper()} copy themselves")
        if other not in copied:
            copied.add(other)
            waiting += [(each, [*path, other]) for each in reversed(lines[other])]
    return found


def _searches(lines: list[_Line]) -> tuple[Search, ...]:
    searches = []
    for line in lines:
        side = _SIDES[line.direction]
        if line.direction.endswith("dis"):
            searches.append(Search(side, tuple(line.candidates)))
        else:
            searches += [Search(side, (label,)) for label in line.candidates]
    # Where nothing is found, a table takes a child from the side of its first search.
    return (Search(side, ()), *searches)
