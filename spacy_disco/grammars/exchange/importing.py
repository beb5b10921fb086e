"""Reading a grammar from text files."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..._util.memory import paused_collector
from ...errors import ModelError
from ...treebanks.formats.brackets.fragments import FragmentNode
from ...treebanks.io.files import Source
from ..grammar import Grammar
from ..storage.validation import validate
from .assembly import assemble
from .exporting import BACKTRANSFORM, EXTRAS, FRAGMENTS, LEXICON, RULES
from .extras import Extras
from .flattening import restore_fragments
from .fragment_files import WeightedFragment, read_fragments
from .normal_form import NormalForm, normalize_fragments, normalize_rules
from .records import Entry, fields, is_weight, numbered_lines
from .rule_files import read_bitpar_rules, read_discodop_rules, read_lexicon

_RULE_READERS = {"bitpar": read_bitpar_rules, "disco-dop": read_discodop_rules}
_SMALL = 1000
"""Up to this many rules, a grammar that was not trained here is parsed without pruning."""


class Imported(NamedTuple):
    grammar: Grammar
    search: dict[str, str]
    """The parser's settings that suit it."""


@paused_collector()
def import_grammar(
    sources: Sequence[Source],
    *,
    format: str | None = None,
    start: str | None = None,
    open_tags: Collection[str] = (),
    plain_labels: bool = False,
    encoding: str | None = None,
) -> Imported:
    """Read a folder, a list of fragments, or rules with a lexicon and perhaps a backtransform."""
    extras_file = Path(sources[0], EXTRAS)
    if len(sources) == 1 and extras_file.parent.is_dir():
        sources = _files_in(extras_file.parent)
    form = _read(sources, format, start, plain_labels, encoding)
    is_trained = extras_file.is_file()
    tags = form.table.tag_weights
    extras = Extras.read(extras_file, tags) if is_trained else Extras()
    if chosen := _open_tags(form, open_tags, by_signatures=not is_trained):
        extras = extras.model_copy(update={"open_tags": chosen})
    grammar = assemble(form, extras)
    try:
        validate(grammar)
    except ValueError as error:
        raise ModelError(f"{sources[0]} gives no usable grammar: {error}") from None
    is_exact = not is_trained and len(grammar.rules) <= _SMALL
    return Imported(grammar, {"pruning": "none", "objective": "mpp"} if is_exact else {})


def _files_in(folder: Path) -> list[Path]:
    for names in ((RULES, LEXICON, BACKTRANSFORM), (RULES, LEXICON), (FRAGMENTS,)):
        if all((folder / name).is_file() for name in names):
            return [folder / name for name in names]
    raise ModelError(f"{folder} has neither {RULES} with {LEXICON}, nor {FRAGMENTS}.")


def _read(
    sources: Sequence[Source],
    format: str | None,
    start: str | None,
    plain_labels: bool,
    encoding: str | None,
) -> NormalForm:
    lines, *others = [list(numbered_lines(source, encoding)) for source in sources]
    lines = [(place, text) for place, text in lines if fields(text)[0] != "#"]
    if not lines:
        raise ModelError(f"{sources[0]} has no rules.")
    format = format or _detect_format(lines[0][1])
    if len(others) not in ((0, 1) if format == "fragments" else (1, 2)):
        raise ModelError(
            "Name a rules file and then its lexicon, or a list of fragments, or an export's folder."
        )
    entries = [entry for entry in read_lexicon(others[0] if others else []) if entry.weight]
    if others and not entries:
        raise ModelError(f"{sources[1]} has no words.")
    if format == "fragments":
        fragments = list(read_fragments(lines))
    else:
        rules = [rule for rule in _RULE_READERS[format](lines) if rule.weight]
        if len(others) == 1:
            return normalize_rules(rules, entries, start, plain_labels)
        fragments = list(restore_fragments(others[1], rules))
        names = {node.name for fragment in fragments for node in fragment.nodes}
        entries = [entry for entry in entries if entry.tag in names]
    fragments = [*map(_as_fragment, entries), *(f for f in fragments if f.weight)]
    return normalize_fragments(fragments, start, plain_labels)


def _detect_format(line: str) -> str:
    if line.startswith("("):
        return "fragments"
    first, *_, last = fields(line) * 2
    return "bitpar" if is_weight(first) and not is_weight(last) else "disco-dop"


def _as_fragment(entry: Entry) -> WeightedFragment:
    return WeightedFragment(
        [FragmentNode(entry.tag, word=entry.word, span=1)], entry.weight, entry.place
    )


def _open_tags(form: NormalForm, labels: Collection[str], by_signatures: bool) -> list[str]:
    """The names of the tags with these labels, else of those that the lexicon gives signatures."""
    tags = {name: form.table.tag(name) for name in form.table.tag_weights}
    if missing := set(labels) - {tag.label for tag in tags.values()}:
        raise ModelError(f"The lexicon has no tag {min(missing)} to make an open class of.")
    if labels or not by_signatures:
        return [name for name, tag in tags.items() if tag.label in labels]
    signed = {tag for tag, word in form.words if word.startswith("<unknown ")}
    return [name for name, tag in tags.items() if tag in signed]
