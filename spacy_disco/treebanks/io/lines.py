"""Brackets as EVALB reads them: a line is a sentence, even if the parser left it empty."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ...errors import TreebankError
from ...trees import ROOT, Node, Tree
from ..formats import chosen_format, detect_format
from ..formats.brackets.dialects import detect_dialect
from ..formats.building import Text
from ..store.streams import is_corpus, open_corpus
from .encodings import read_blocks, split_lines
from .files import Source, open_files
from .reading import TreebankReader

_SAMPLE_LINES = 1000


def read_by_line(
    source: Source, format: str | None, encoding: str | None, dialect: str | None = None
) -> Iterator[Tree]:
    """A tree for each line of a file in which no tree takes more. Otherwise the trees as usual.

    An empty line, or the `(())` of a failed parse, is a tree without words.
    """
    for file in open_files(source):
        if is_corpus(file):
            yield from open_corpus(file).trees()
            continue
        lines = split_lines(read_blocks(file, encoding))
        yield from _read_file(
            file.name, ["" if _is_failure(x) else x for x in lines], format, dialect
        )


def aligned(gold: list[Tree], parsed: list[Tree]) -> tuple[list[Tree], list[Tree]]:
    """Drop the empty lines that are only layout."""
    if len(gold) == len(parsed):
        pairs = [pair for pair in zip(gold, parsed, strict=True) if pair[0].words or pair[1].words]
        return [first for first, _ in pairs], [second for _, second in pairs]
    gold = [tree for tree in gold if tree.words]
    if any(tree.words for tree in parsed[len(gold) :]):
        return gold, [tree for tree in parsed if tree.words]
    return gold, parsed[: len(gold)]


def _read_file(
    name: str, lines: list[str], format: str | None, dialect: str | None
) -> Iterator[Tree]:
    sample = "\n".join(islice(filter(None, lines), _SAMPLE_LINES))
    format = chosen_format(format, detect_format(sample or "("))
    if format is None:
        raise TreebankError(f"{name}: unknown format; name it with --from")
    dialect = dialect or detect_dialect(sample).name
    read = TreebankReader(keep_failed=True).read_text
    if all(map(_is_whole, lines)):
        for number, line in enumerate(lines, 1):
            yield _joined(read(Text(name, [line + "\n"], dialect, number), format))
    else:
        yield from read(Text(name, ["\n".join(lines) + "\n"], dialect), format)


def _is_failure(line: str) -> bool:
    return "".join(line.split()) in ("", "()", "(())")


def _is_whole(line: str) -> bool:
    tree, _, _ = line.strip().partition("\t")
    return tree[:1] in "(" and tree.count("(") == tree.count(")")


def _joined(trees: Iterable[Tree]) -> Tree:
    """The pieces of a partial parse, under one root."""
    whole = Tree(Node(ROOT), [])
    for tree in trees:
        for leaf in tree.leaves:
            leaf.index += len(whole)
        whole.root.children += tree.root.children
        whole.words += tree.words
    return whole
