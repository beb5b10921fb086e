"""Binary trees for other programs, whose labels spell out what a grammar keeps in `Marks`."""

import re
from typing import Literal

from ..errors import SettingsError
from ..trees import Node, Tree, binarization
from ..trees.marks import NO_MARKS
from .schemes.heads import with_heads

_DIRECTIONS = ("head-outward", "left", "right")
_ADDED = re.compile(r"\|<|^@.")


def binarize(
    tree: Tree,
    direction: Literal["head-outward", "left", "right"] = "head-outward",
    h: int | None = 1,
    v: int = 1,
) -> Tree:
    """A copy of the tree in which no node has more than two children.

    The markovization is that of Klein and Manning (2003). `unbinarize` is the inverse.

    Args:
        tree: It stays as it is.
        direction: The child that the others join one by one: the head, the first or the last.
        h: How many of the children that joined it last an added node names, as in `NP|<JJ>`.
            With None it names them all.
        v: Each phrase names the `v - 1` labels above it, as in `NP^<S>`.

    Examples:
        >>> leaves = [Node(tag, index=i) for i, tag in enumerate(["DT", "JJ", "NN"])]
        >>> print(binarize(Tree(Node("ROOT", [Node("NP", leaves)]), ["a", "wise", "owl"])))
        (ROOT (NP (DT 0=a) (NP|<JJ> (JJ 1=wise) (NN 2=owl))))
    """
    if direction not in _DIRECTIONS:
        raise SettingsError(f"The direction is one of {', '.join(_DIRECTIONS)}, not {direction!r}.")
    if (h or 0) < 0 or v < 1:
        raise SettingsError(f"h must be at least 0 and v at least 1, but they are {h} and {v}.")
    if not tree.words:
        return tree.copy()
    binary = (with_heads(tree) if direction == "head-outward" else tree).copy()
    for node in binarization.binarize(binary, direction, h, v).phrases():
        _spell_marks(node)
    binary.alternatives = tuple(binarize(other, direction, h, v) for other in tree.alternatives)
    return binary


def unbinarize(tree: Tree) -> Tree:
    """A copy of the tree without the nodes and the ancestors' labels that binarization added.

    It knows them by their labels, so it also takes trees that were read from a file: ours, NLTK's
    and disco-dop's `NP|<JJ>` and `NP^<S>`, and the `@NP` of other parsers.

    Examples:
        >>> tree = next(read_treebank("starter:de"))
        >>> str(unbinarize(binarize(tree))) == str(tree)
        True
    """
    plain = tree.copy()
    plain.alternatives = tuple(map(unbinarize, tree.alternatives))
    for node in plain.phrases():
        if _ADDED.search(node.label):
            node.marks = node.marks._replace(siblings=())
        elif "^<" in node.label:
            if not node.label.endswith(">"):  # NLTK's `NP^<VP-S>` is read as having a function.
                node.function = (node.function or "").partition(">")[2].lstrip("-") or None
            node.label = node.label.partition("^<")[0]
    return binarization.unbinarize(plain) if plain.words else plain


def _spell_marks(node: Node) -> None:
    marks = node.marks
    if marks.siblings is not None:
        node.label += f"|<{','.join(marks.siblings)}>"
    if marks.ancestors:
        node.label += f"^<{','.join(marks.ancestors)}>"
    others = marks._replace(siblings=None, ancestors=())
    node.marks = NO_MARKS if marks.is_intermediate or others == NO_MARKS else others
