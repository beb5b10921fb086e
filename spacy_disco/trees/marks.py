"""What transforms add to a label, kept as fields so that it never has to be parsed back out."""

from functools import lru_cache
from typing import Any, NamedTuple


class Marks(NamedTuple):
    """The artificial part of a node's label. A treebank's own nodes have `NO_MARKS`."""

    split: str = ""
    """A state split, such as `rel` on a relative clause."""
    ancestors: tuple[str, ...] = ()
    """Vertical markovization: the labels above the node, nearest first."""
    siblings: tuple[str, ...] | None = None
    """Horizontal markovization. Only the nodes that binarization adds have a tuple here."""
    fan_out: int = 1
    """The number of contiguous parts."""
    component: int | None = None
    """Which part of a discontinuous phrase this node is, after Boyd's splitting."""
    twin: int = 0
    """Tells apart the parts of sibling phrases that have the same label and fan-out."""
    chain: tuple[str, ...] = ()
    """The labels above the node in a unary chain that could otherwise form a cycle."""
    latent: int = 0
    """The subcategory that EM found."""

    @property
    def is_intermediate(self) -> bool:
        return self.siblings is not None

    def __str__(self) -> str:
        parts = [f"/{self.split}"] if self.split else []
        parts += [f"^{label}" for label in self.ancestors]
        if self.siblings is not None:
            parts.append(f"|<{','.join(self.siblings)}>")
        if self.fan_out > 1:
            parts.append(f"_{self.fan_out}")
        if self.component is not None:
            parts.append(f"*{self.component}" + "+" * self.twin)
        if self.latent:
            parts.append(f"@{self.latent}")
        return "".join(parts) + "'" * len(self.chain)


NO_MARKS = Marks()


@lru_cache(maxsize=1 << 14)
def with_mark(marks: Marks, name: str, value: Any) -> Marks:
    """A quick `_replace`, whose results a treebank's nodes share."""
    return marks._replace(**{name: value})
