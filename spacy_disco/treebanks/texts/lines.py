"""The lines of a file, with a look ahead that never waits on a pipe unless it is told to."""

import io
from collections import deque
from collections.abc import Iterable, Iterator, Sequence


class Lines:
    """Lines keep their ends as the file has them, since offsets count those inside a cell."""

    def __init__(self, file: str, blocks: Iterable[str]) -> None:
        self.file = file
        self.number = 0
        """That of the last line that was taken."""
        self.ahead = deque[str]()
        """Those that are read and not yet taken."""
        self._blocks = iter(blocks)

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        if not (self.ahead or self.read_more()):
            raise StopIteration
        self.number += 1
        return self.ahead.popleft()

    @property
    def ends_block(self) -> bool:
        """Whether only empty lines are at hand."""
        return all(map(str.isspace, self.ahead))

    def read_more(self) -> bool:
        block = next(self._blocks, "")
        self.ahead.extend(io.StringIO(block, newline=""))
        return bool(block)

    def put_back(self, lines: Sequence[str]) -> None:
        self.ahead.extendleft(reversed(lines))
        self.number -= len(lines)

    def sample(self) -> str:
        """The text at hand, with `\\n` for every kind of line end."""
        return "".join(self.ahead).replace("\r\n", "\n").replace("\r", "\n")

    def blocks(self) -> Iterator[str]:
        """Take the rest, as `read_blocks` would give it."""
        while self.ahead or self.read_more():
            block = self.sample()
            self.ahead.clear()
            yield block
