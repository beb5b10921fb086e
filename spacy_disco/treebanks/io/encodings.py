"""From bytes to text, in one pass, whatever the encoding and the line ends.

ASCII reads the same in every encoding that has no byte-order mark, so the choice waits for the
first other byte, however late that comes.
"""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ...errors import TreebankError
from .files import BLOCK_SIZE, File, Source, open_files, reporting_damage

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# What the letters of DOS, Mac and Polish code pages become in Windows-1252, inside a word.
_STRAY_SYMBOL = re.compile("[A-Za-z][‚„”ŠŸ§³¹¿][a-z]".encode("cp1252"))
_NON_ASCII_RUN = re.compile(rb"[\xa1-\xff]{4,}")


def read_lines(*sources: Source, encoding: str | None = None) -> Iterator[str]:
    """The lines of files, folders, globs, archives or `-`, without their line ends."""
    for source in sources:
        for file in open_files(source):
            yield from split_lines(read_blocks(file, encoding))


def split_lines(blocks: Iterable[str]) -> Iterator[str]:
    for block in blocks:
        yield from block.removesuffix("\n").split("\n")


def read_blocks(
    file: File, encoding: str | None = None, *, keep_ends: bool = False
) -> Iterator[str]:
    """The text of a file in blocks of whole lines, which end in `\\n` unless they `keep_ends`."""
    if encoding and not _is_text_encoding(encoding):
        raise TreebankError(f"unknown encoding {encoding!r}; try utf-8, latin-1 or cp1252")
    chunks = _read_chunks(file)
    first = next(chunks, b"")
    decoder = _Decoder(first, encoding, keep_ends)
    lines, rest = 0, ""
    for chunk in chain([first], chunks, [b""]):
        try:
            text = decoder.decode(chunk)
        except UnicodeError as error:
            raise _undecodable(file.name, lines, error) from None
        # Files that were joined with `cat` have byte-order marks in the middle too.
        text = ("\n" + rest + text).replace("\n\ufeff", "\n")[1:]
        end = text.rfind("\n") + 1 if chunk else len(text)
        block, rest = text[:end], text[end:]
        lines += block.count("\n")
        if block:
            yield block


def _read_chunks(file: File) -> Iterator[bytes]:
    """Chunks that split no line, and so no UTF-8 character. A pipe is not waited on for more."""
    with reporting_damage(file.name):
        while chunk := file.stream.read1(BLOCK_SIZE):
            yield chunk if chunk.endswith(b"\n") else chunk + file.stream.readline()


class _Decoder:
    """An incremental decoder that settles on an encoding when it has to."""

    def __init__(self, start: bytes, encoding: str | None, keep_ends: bool) -> None:
        self.start = start
        self.is_guess = False
        encoding = encoding or _marked_encoding(start)
        self.decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
        self.newlines = io.IncrementalNewlineDecoder(None, translate=not keep_ends)

    def decode(self, chunk: bytes) -> str:
        """Decode the next chunk. An empty one ends the file."""
        if not self.decoder and not chunk.isascii():
            self.decoder = codecs.getincrementaldecoder(self._choose(chunk))()
        if self.is_guess:
            _check_western(chunk)
        text = self.decoder.decode(chunk, final=not chunk) if self.decoder else chunk.decode()
        return self.newlines.decode(text, final=not chunk)

    def _choose(self, chunk: bytes) -> str:
        # Valid UTF-8 is no accident, whereas editors leave XML declarations stale.
        try:
            chunk.decode()
        except UnicodeDecodeError:
            if declared := _declared_encoding(self.start):
                return declared
            if not _UTF8_SEQUENCE.search(chunk):
                self.is_guess = True
                return "cp1252"
        return "utf-8"


def _marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if len(start) > 1 and start[:2].count(0) == 1:
        return "utf-16-le" if start[0] else "utf-16-be"
    return None


def _declared_encoding(start: bytes) -> str | None:
    """The legacy encoding that an XML declaration names."""
    match = _DECLARATION.match(start)
    if not match or not _is_text_encoding(match[1].decode()):
        return None
    name = codecs.lookup(match[1].decode()).name
    if name == "ascii" or name.startswith("utf"):
        return None
    return "cp1252" if name == "iso8859-1" else name


def _check_western(chunk: bytes) -> None:
    """Raise unless the bytes make plausible words in Windows-1252, which includes Latin-1."""
    suspect = _UTF8_SEQUENCE.search(chunk) or _STRAY_SYMBOL.search(chunk)
    if not suspect and (runs := _NON_ASCII_RUN.findall(chunk)):
        from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

        if not from_bytes(b" ".join(runs), cp_isolation=["cp1252"]):
            suspect = _NON_ASCII_RUN.search(chunk)
    if suspect:
        raise UnicodeDecodeError("cp1252", chunk, *suspect.span(), "implausible")


def _is_text_encoding(name: str) -> bool:
    try:
        "".encode(name)
    except (LookupError, UnicodeError):
        return False
    return True


def _undecodable(name: str, lines_before: int, error: UnicodeError) -> TreebankError:
    place, cause = name, str(error)
    if isinstance(error, UnicodeDecodeError):
        line = lines_before + error.object.count(b"\n", 0, error.start) + 1
        encoding = error.encoding.replace("charmap", "this code page")
        place = f"{name}, line {line}"
        cause = f"{error.object[error.start : error.end]!r} does not read as text in {encoding}"
    return TreebankError(f"{place}: {cause}; name the file's encoding with --encoding")
