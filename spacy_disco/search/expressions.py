"""Regular expressions with limits on their work, so that none can stall a search."""

import re
from time import thread_time

from ..errors import PatternError
from .re_syntax import PIECE, for_regex, place_in

MAX_SECONDS = 1.0
"""For one string."""
MEAN_SECONDS = 0.001
"""For each string in the long run."""
MAX_REPEATS = 100_000
"""The library writes out a repeat such as `a{1000}`, which takes time and memory."""
_RECURSION = re.compile(r"\(\?(?:R|[-+]?[0-9]|&|P[>&])")


class Malformed(Exception):
    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position


class Expression:
    def __init__(self, source: str, ignores_case: bool = False, is_java: bool = False) -> None:
        import regex  # Most searches need none, and start sooner without it.

        self.source = source
        _check_size(source)
        flags = regex.IGNORECASE if ignores_case else 0
        if is_java and "&&" in source:
            flags |= regex.VERSION1  # It reads `[a-z&&[^e]]` as Java does.
        try:
            self._compiled = regex.compile(source if is_java else for_regex(source), flags)
        except regex.error as error:
            position = error.pos or 0
            raise Malformed(
                error.msg, position if is_java else place_in(source, position)
            ) from None
        except RecursionError:
            raise Malformed("its brackets are nested too deep", 0) from None
        except (ValueError, KeyError, OverflowError) as error:  # Flags that clash, for one.
            raise Malformed(str(error), 0) from None
        self.n_groups: int = self._compiled.groups
        self._seconds_left = MAX_SECONDS

    def search(self, text: str) -> tuple[str, ...] | None:
        """The first match in the text, and its groups."""
        start = thread_time()
        try:
            match = self._compiled.search(text, concurrent=False, timeout=MAX_SECONDS)
            left = self._seconds_left + MEAN_SECONDS - (thread_time() - start)
        except (TimeoutError, MemoryError):
            left = -1.0
        self._seconds_left = MAX_SECONDS if left < 0 else min(left, MAX_SECONDS)
        if left < 0:
            raise PatternError(
                f"the regular expression /{self.source}/ takes too long, as on {text[:50]!r}; "
                "avoid repeating what can match the same text in several ways"
            )
        return (match[0], *match.groups("")) if match else None


def _check_size(source: str) -> None:
    sizes, last = [0], 0  # That of each open bracket so far, and that of the last piece.
    for piece in PIECE.finditer(source):
        if piece[0] == "(":
            if _RECURSION.match(source, piece.start()):  # It can fill the memory within the time.
                raise Malformed("a group cannot be called as a subroutine", piece.start())
            sizes.append(0)
        elif piece["least"]:
            repeated = last * max(int(piece["least"][:12]), 1)
            sizes[-1] += repeated - last
            last = repeated
        elif not piece[0].isspace():
            last = sizes.pop() if piece[0] == ")" and len(sizes) > 1 else 1
            sizes[-1] += last
        if sizes[-1] > MAX_REPEATS + len(source):
            raise Malformed(f"it repeats more than {MAX_REPEATS:,} times", piece.start())
