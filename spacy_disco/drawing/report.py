"""An evaluation as one HTML page, which needs no other file and runs no script."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from ..evaluation import Evaluation, Matches, breakdown
from ..evaluation.comparison import Comparison
from ..evaluation.report import DIFFERENCE_HEADERS, SCORE_HEADERS, difference_rows, summary_rows
from .characters import visible
from .figures import figures
from .html import page_start, write_html
from .inks import BLUE, FAINT, ORANGE, TEXT
from .options import PLAIN
from .plots import plot
from .sentences import NumberedTree

_CONFUSIONS, _WORST = 12, 10
_STYLE = f"""\
:root {{ --bar: {BLUE.light}; --mark: {ORANGE.light}; --ink: {TEXT.light} }}
@media (prefers-color-scheme: dark) {{
  :root {{ --bar: {BLUE.dark}; --mark: {ORANGE.dark}; --ink: {TEXT.dark} }}
}}
h1 {{ font-size: 1.5em; overflow-wrap: anywhere }}
h2 {{ font-size: 1.2em; margin: 2em 0 .4em }}
.beside {{ display: flex; flex-wrap: wrap; gap: 1em 3em; align-items: start; overflow-x: auto }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }}
th, td {{ padding: 0 0 0 1.3em; height: 26px; text-align: right }}
th {{ height: 34px; box-shadow: inset 0 -1px {FAINT.light} }}
tr > :first-child, .pairs tr > :nth-child(2) {{ text-align: left }}
tr > :first-child {{ padding: 0 }}
.plot {{ flex: none; fill: var(--ink); font-size: 13px }}
.grid {{ stroke: {FAINT.light}50 }}
.f1 {{ fill: var(--bar); color: var(--bar); opacity: .45 }}
.recall {{ fill: var(--mark); color: var(--mark) }}
"""
_LEGEND = (
    '<span class="f1">■</span> F1 &ensp;● precision &ensp;<span class="recall">◆</span> recall'
)


def write_report(evaluation: Evaluation, scores: Mapping[str, Any], title: str) -> Iterator[str]:
    """`scores` are those of the evaluation, with a `bootstrap` test if one was made."""
    sentences = evaluation.sentences
    yield page_start(title, _STYLE)
    yield f"<h1>{_text(title)}</h1>\n"
    kinds = {
        "Labelled": evaluation.labelled,
        "Discontinuous": evaluation.discontinuous,
        "Unlabelled": evaluation.unlabelled,
    }
    yield _beside(_scores("Brackets", kinds), _table(("Summary", ""), summary_rows(scores)))
    if "bootstrap" in scores:
        yield "<h2>Paired bootstrap test</h2>\n"
        yield _beside(_table(DIFFERENCE_HEADERS, difference_rows(scores["bootstrap"])))
    fan_outs = {str(parts): matches for parts, matches in breakdown.by_fan_out(sentences).items()}
    labels = {label: evaluation.per_label[label] for label in scores["per_label"]}
    yield _section("By sentence length", "Tokens", breakdown.by_length(sentences))
    yield _section("By fan-out", "Parts", fan_outs)
    yield _section("By label", "Label", labels)
    yield from _confusions(sentences)
    yield from _worst(sentences)
    yield "</body>\n</html>\n"


def _section(title: str, header: str, groups: Mapping[str, Matches]) -> str:
    content = _beside(_scores(header, groups), plot(groups, title))
    return f"<h2>{title}</h2>\n<p>{_LEGEND}</p>\n{content}"


def _confusions(sentences: Sequence[Comparison]) -> Iterator[str]:
    wrong: Counter[tuple[str, ...]] = Counter()
    missed: Counter[tuple[str, ...]] = Counter()
    spurious: Counter[tuple[str, ...]] = Counter()
    for pair, count in breakdown.label_confusions(sentences).items():
        kind = spurious if pair[0] is None else missed if pair[1] is None else wrong
        kind[tuple(label for label in pair if label is not None)] = count
    kinds: dict[tuple[str, ...], Counter] = {
        ("Gold label", "Parsed as"): wrong,
        ("Missed",): missed,
        ("Spurious",): spurious,
        ("Gold tag", "Parsed as"): breakdown.tag_confusions(sentences),
    }
    tables = [
        _table(
            (*headers, "Times"),
            [(*labels, str(times)) for labels, times in counts.most_common(_CONFUSIONS)],
            "pairs" if len(headers) > 1 else "",
        )
        for headers, counts in kinds.items()
        if counts
    ]
    yield "<h2>Commonest confusions</h2>\n"
    yield _beside(*tables) if tables else "<p>There are none.</p>\n"


def _worst(sentences: Sequence[Comparison]) -> Iterator[str]:
    if worst := breakdown.worst(sentences, _WORST):
        yield "<h2>Worst sentences</h2>\n"
        yield "<p>Those with the most wrong brackets. Green was missed, and red is wrong.</p>\n"
    for s in worst:
        title = NumberedTree(s.number, s.parsed, s.gold).title
        errors = f"{len(s.missed)} missed, {len(s.spurious)} wrong, F1 {s.matches().f1:.1f}"
        yield f"<h3>{_text(title)}: {errors}</h3>\n"
        yield from write_html(figures(s.parsed, PLAIN, s.gold))


def _scores(header: str, groups: Mapping[str, Matches]) -> str:
    rows = [
        (name, str(m.gold), str(m.parsed), *(f"{x:.2f}" for x in (m.precision, m.recall, m.f1)))
        for name, m in groups.items()
    ]
    return _table((header, *SCORE_HEADERS), rows)


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>\n"

    body = "".join(row("td", cells) for cells in rows)
    return f'<table class="{kind}">\n{row("th", headers)}{body}</table>\n'


def _beside(*parts: str) -> str:
    return f'<div class="beside">\n{"".join(parts)}</div>\n'


def _text(text: str) -> str:
    return text and escape(visible(text))
