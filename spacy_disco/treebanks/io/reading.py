"""Reading trees from any source, in any format."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from ...errors import TreebankError
from ...trees import ROOT, Node, Tree
from ..formats import READERS, chosen_format, detect_format
from ..formats.brackets.dialects import detect_dialect, dialect_named
from ..formats.building import FailedParse, Malformed, Text
from ..store import Corpus, SourceFile
from ..store.streams import is_corpus, open_corpus, real_path
from .ancillary import is_named_as_treebank
from .encodings import read_blocks
from .files import File, Source, open_files

# Enough for a long header of comments, and for several trees to tell the bracket formats apart.
_SHORTEST_SAMPLE, _LONGEST_SAMPLE = 1 << 12, 1 << 20

logger = logging.getLogger(__name__)


def read_treebank(
    *sources: Source,
    format: str | None = None,
    encoding: str | None = None,
    on_invalid: Callable[[TreebankError], None] | None = None,
    dialect: str | None = None,
    keep_failed: bool = False,
) -> Iterator[Tree]:
    """Stream the trees of files, folders, globs, archives or `-` (standard input).

    Args:
        *sources: Where to read. `starter:de`, `starter:en` and `starter:nl` are the starters.
        format: Such as `export` or `bracket`. It is detected by default.
        encoding: Such as `latin-1`. It is detected by default.
        on_invalid: Gets the error of each malformed tree, which is then skipped. By default the
            `TreebankError` is raised.
        dialect: The conventions of a bracket file. They are detected by default.
        keep_failed: Read the `(())` of a parser that has failed as a tree without words, which
            `evaluate` counts as wrong.

    Examples:
        >>> next(read_treebank("starter:de")).words
        ['Die', 'Versicherung', 'kann', 'man', 'sparen', '.']
    """
    return TreebankReader(format, encoding, on_invalid, dialect, keep_failed).read(*sources)


@dataclass
class TreebankReader:
    """The options of `read_treebank`, and what was found out in reading."""

    format: str | None = None
    encoding: str | None = None
    on_invalid: Callable[[TreebankError], None] | None = None
    dialect: str | None = None
    keep_failed: bool = False
    wanted: Callable[[str], object] = bool
    """Whether to read the file with this name."""
    dialects: Counter[str] = field(default_factory=Counter)
    """The number of files that were read in each dialect."""
    accepted: bool = False
    """Whether to take only the accepted trees of a `.corpus` file."""

    def read(self, *sources: Source) -> Iterator[Tree]:
        for file in self.read_files(*sources):
            if isinstance(file, Corpus):
                yield from file.trees(accepted=self.accepted)
            else:
                yield from file.trees

    def read_files(self, *sources: Source) -> Iterator[SourceFile | Corpus]:
        """The trees file by file. Each file must be used up before the next is asked for."""
        if self.format and self.format not in READERS:
            choices = ", ".join(READERS)
            raise TreebankError(f"cannot read the format {self.format!r}; choose from {choices}")
        if self.dialect:
            dialect_named(self.dialect)
        for source in sources:
            has_treebank = False
            for file in open_files(source):
                if not self.wanted(file.name):
                    continue
                if is_corpus(file):
                    has_treebank = True
                    yield open_corpus(file)
                elif (trees := self.read_if_treebank(file)) is not None:
                    has_treebank = True
                    yield SourceFile(file.name, trees, real_path(file))
            if not has_treebank:
                raise TreebankError(f"{source}: there is no treebank in it")

    def read_file(self, file: File) -> Iterator[Tree]:
        return self._trees(self._read_file(file) or ())

    def read_if_treebank(self, file: File) -> Iterator[Tree] | None:
        """None, with a warning, for a file that is something else in a treebank's folder."""
        results = self._read_file(file)
        if results is None:
            logger.warning("%s: passed over, as it is not a treebank", file.name)
            return None
        return self._trees(results)

    def read_decoded(self, name: str, blocks: Iterator[str]) -> Iterator[Tree]:
        return self._trees(self._read_blocks(name, blocks, may_be_unrelated=False) or ())

    def read_text(self, text: Text, format: str) -> Iterator[Tree]:
        return self._trees(self._read_text(text, format, detected=format))

    def _trees(self, results: Iterable[Tree | TreebankError]) -> Iterator[Tree]:
        for result in results:
            if isinstance(result, Tree):
                yield result
            elif self.on_invalid:
                self.on_invalid(result)
            else:
                raise result

    def _read_file(self, file: File) -> Iterable[Tree | TreebankError] | None:
        """The trees and faults of a file, or None if it is something else in their folder."""
        if is_corpus(file):
            return open_corpus(file).trees(accepted=self.accepted)
        may_be_unrelated = file.is_member and not is_named_as_treebank(file.name)
        if may_be_unrelated and _is_binary(file):
            return None
        return self._read_blocks(file.name, read_blocks(file, self.encoding), may_be_unrelated)

    def _read_blocks(
        self, name: str, blocks: Iterator[str], may_be_unrelated: bool
    ) -> Iterable[Tree | TreebankError] | None:
        try:
            start, detected = _sample(blocks)
        except TreebankError as error:
            return [self._fatal(error)]
        if not start.strip():
            logger.warning("%s: the file is empty", name)
            return []
        if may_be_unrelated and not detected:
            return None
        format = chosen_format(self.format, detected) or (self.dialect and "bracket")
        if not format:
            advice = f"name it with --from ({', '.join(READERS)})"
            return [self._fatal(TreebankError(f"{name}: unknown format; {advice}"))]
        dialect = None
        if format == "bracket":
            dialect = str(self.dialect or detect_dialect(start).name)
            self.dialects[dialect] += 1
        return self._read_text(Text(name, chain([start], blocks), dialect), format, detected)

    def _read_text(
        self, text: Text, format: str, detected: str | None
    ) -> Iterator[Tree | TreebankError]:
        try:
            result = None
            for result in READERS[format](text):
                if self.keep_failed and isinstance(result, FailedParse):
                    result = Tree(Node(ROOT), [])
                yield result if isinstance(result, Tree) else self._located(result, text.name)
            if result is None and format != detected:
                cause = f"has no trees in the format {format}; check --from"
                yield TreebankError(f"{text.name}: {cause}")
            elif result is None:
                logger.warning("%s: the file has no trees (read as %s)", text.name, format)
        except Malformed as fault:
            yield self._fatal(fault.located(text.name))
        except TreebankError as error:
            yield self._fatal(error)

    def _located(self, fault: Malformed, name: str) -> TreebankError:
        """Where layout does not tell trees apart, whoever skips one must see how far it went."""
        error = fault.located(name)
        if self.on_invalid and fault.lines and len(fault.lines) > 1:
            return TreebankError(f"{error} (lines {fault.lines[0]} to {fault.lines[-1]})")
        return error

    def _fatal(self, error: TreebankError) -> TreebankError:
        """Whoever skips a fault must learn that this one costs more than a tree."""
        return (
            UnreadableFile(f"{error}; the rest of the file is not read")
            if self.on_invalid
            else error
        )


class UnreadableFile(TreebankError):
    """A fault after which no tree of its file can be found."""


def _is_binary(file: File) -> bool:
    return b"\0\0\0\0" in file.stream.peek() or file.stream.peek().startswith(b"%PDF")


def _sample(blocks: Iterator[str]) -> tuple[str, str | None]:
    """Read as much as it takes to detect the format."""
    start = ""
    for block in blocks:
        start += block
        if len(start) >= _SHORTEST_SAMPLE and (format := detect_format(start)):
            return start, format
        if len(start) >= _LONGEST_SAMPLE:
            break
    return start, detect_format(start)
