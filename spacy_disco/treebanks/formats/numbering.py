"""Sentence numbers for the formats that need unique ones."""


class Numbering:
    """Hands out each number once. Numbers that come in order take no memory."""

    def __init__(self) -> None:
        self._highest = 0
        self._run = range(0)
        self._others: set[int] = set()

    def take(self, wanted: int | None) -> int:
        """The wanted number if it is free, else the one after the highest so far."""
        if wanted is None or wanted in self._run or wanted in self._others:
            wanted = self._highest + 1
        if not self._run or wanted == self._run.stop:
            self._run = range(self._run.start if self._run else wanted, wanted + 1)
        else:
            self._others.add(wanted)
        self._highest = max(self._highest, wanted)
        return wanted
