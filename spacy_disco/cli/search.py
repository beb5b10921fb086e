"""`spacy-disco search`"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Annotated

import typer

from ..errors import SettingsError
from ..jobs.corpora import read_files, write_trees
from ..search import Pattern, concordance, counts, results
from ..search.batches import Hit
from ..search.keys import FILE, SOURCE
from ..search.pattern_files import read_patterns
from ..search.sources import Treebank, find_hits
from ..treebanks.io.output import is_stdout, output_format, write_text
from ._patterns import Macros, Once, SkipPunctuation, Syntax, SyntaxName, compiler
from ._shared import Choice, Dialect, Encoding, From, Output, SkipInvalid, To, open_reader


class Show(Choice):
    SENTENCES = "sentences"
    SUBTREES = "subtrees"
    TREES = "trees"
    COUNTS = "counts"


class Format(Choice):
    PLAIN = "plain"
    CSV = "csv"
    JSONL = "jsonl"


_FORMAT_OF_SUFFIX = {".csv": Format.CSV, ".jsonl": Format.JSONL, ".ndjson": Format.JSONL}


def search(
    pattern: Annotated[
        str,
        typer.Argument(
            help="Such as 'S < (NP $ VVFIN)', or a fragment in discbracket. None with --patterns."
        ),
    ],
    treebanks: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="TREEBANK", help="Files, folders, globs, archives or corpora; - for stdin."
        ),
    ] = None,
    show: Annotated[
        Show | None,
        typer.Option(
            help="Each match in its sentence or as a subtree, the whole trees, or only numbers.",
            show_default="sentences, or trees with --to",
        ),
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many sentences with a match.")
    ] = None,
    output: Output = None,
    to: To = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
    format: Annotated[
        Format | None,
        typer.Option(help="The format of hits and counts.", show_default="by extension, or plain"),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY",
            help="Count by file, source, or an attribute such as verb.lemma; repeatable.",
        ),
    ] = None,
    patterns: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Count by file each of these: a name and pattern a line."
        ),
    ] = None,
    syntax: Syntax = SyntaxName.NATIVE,
    skip_punctuation: SkipPunctuation = False,
    once: Once = False,
    macros: Macros = None,
) -> None:
    """Find or count phrases by their labels, functions, words, gaps and relations."""
    if to and show not in (None, Show.TREES):
        raise typer.BadParameter(f"--show {show} writes no treebank", param_hint="--to")
    writes_trees = bool(to) or show is Show.TREES
    if writes_trees and format:
        raise SettingsError("--format is for hits and counts. Choose that of trees with --to.")
    if (by or patterns) and (to or limit or show not in (None, Show.COUNTS)):
        raise SettingsError(
            "--by and --patterns count all matches. Leave out --show, --to, --limit."
        )
    if output_format(output, None) == "corpus" and not writes_trees:
        raise SettingsError("A .corpus file holds trees. Add --show trees, or name another file.")
    if patterns and by not in (None, [], [FILE], [SOURCE]):
        raise SettingsError(
            "--patterns counts by file or source. For other keys, give one pattern."
        )
    if by and FILE in by and SOURCE in by:
        raise SettingsError("Count by file or by source, not by both.")
    names = list(dict.fromkeys([pattern, *(treebanks or ())] if patterns else treebanks or ()))
    if not names:
        raise typer.BadParameter("name one after the pattern", param_hint="TREEBANK")
    format = format or _FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower(), Format.PLAIN)
    compile = compiler(syntax, skip_punctuation, macros, once)
    with open_reader(from_, encoding, dialect, skip_invalid) as reader:
        sources = [Treebank(name, read_files(name, reader)) for name in names]
        unit = SOURCE if by and SOURCE in by else FILE
        if unit == SOURCE:
            sources = [source.by_source() for source in sources]
        if patterns:
            table = counts.by_patterns(sources, read_patterns(patterns, compile), unit)
            return _write(table.write(format), output, format)
        compiled = compile(pattern)
        hits = islice(find_hits(sources, compiled), limit)
        if writes_trees:
            return write_trees((hit.tree for hit in hits), output, to)
        if by:
            lines = counts.by_attributes(sources, compiled, by, unit).write(format)
        elif show is Show.COUNTS and limit:
            lines = counts.of_hits(hits, names).write(format)
        elif show is Show.COUNTS:
            lines = counts.by_treebank(sources, compiled).write(format)
        else:
            lines = _hit_lines(hits, compiled, format, subtrees=show is Show.SUBTREES)
        return _write(lines, output, format)


def _hit_lines(
    hits: Iterable[Hit], pattern: Pattern, format: Format, subtrees: bool
) -> Iterator[str]:
    if format is not Format.PLAIN:
        return concordance.write(hits, format, pattern.names, subtrees=subtrees)
    return results.subtree_lines(hits) if subtrees else results.sentence_lines(hits)


def _write(lines: Iterable[str], output: Path | None, format: Format) -> None:
    if format is Format.CSV and not is_stdout(output):
        # Without a byte-order mark, Excel takes the file for the system's code page.
        lines = chain(["\ufeff"], lines)
    write_text(lines, output)
