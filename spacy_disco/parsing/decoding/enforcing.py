"""Making a tree obey constraints that no derivation does, with as little change as possible."""

from bisect import bisect
from collections.abc import Sequence

from ...treebanks.schemes.punctuation import is_mark
from ...trees import Node, Tree
from ...trees.derivation import forget_derivation
from ...trees.punctuation import lower_punctuation, raise_punctuation
from ...trees.tree import positions
from ..input.scores import Constraint


def counted_words(
    words: Sequence[str], tags: Sequence[str | None] | None, constraints: Sequence[Constraint]
) -> int:
    """As a bit set: all but the punctuation marks, unless a constraint has nothing else."""
    tagged = enumerate(zip(words, tags or [None] * len(words), strict=True))
    counted = sum(1 << place for place, (word, tag) in tagged if not is_mark(word, tag or ""))
    named_marks = 0
    for constraint in constraints:
        if not constraint.words & counted:
            named_marks |= constraint.words
    return counted | named_marks


class Enforcer:
    """The constraints on one sentence. No two requirements may cross."""

    def __init__(
        self, constraints: Sequence[Constraint], counted: int, labels: Sequence[str]
    ) -> None:
        """The `labels` are those of phrases. Any other label is a tag."""
        self._counted, self._labels = counted, labels
        self._required: dict[int, list[str]] = {}
        self._forbidden: set[tuple[str | None, int]] = set()
        for label, words, is_required in constraints:
            if not is_required:
                self._forbidden.add((label, words & counted))
            elif label not in (wanted := self._required.setdefault(words & counted, [])) and label:
                wanted.append(label)

    def is_obeyed(self, tree: Tree) -> bool:
        chains = self._chains(tree)
        if not all(self._is_met(words, chains) for words in self._required):
            return False
        return not any(self._is_forbidden(n, words) for words in chains for n in chains[words])

    def enforce(self, tree: Tree) -> None:
        """Change the tree in place. It then has no derivation."""
        chains = self._chains(tree)
        # A smaller phrase is made inside a larger one or beside it, and leaves its words alone.
        for words in sorted(self._required, key=int.bit_count, reverse=True):
            if not self._is_met(words, chains):
                self._make(tree, words, chains)
                chains = self._chains(tree)
        forbidden = {n for words in chains for n in chains[words] if self._is_forbidden(n, words)}
        _dissolve(tree, forbidden)
        forget_derivation(tree)
        if tree.status == "flat" and tree.phrases():
            tree.status = "partial"

    def _spans(self, tree: Tree) -> dict[Node, int]:
        return {node: span & self._counted for node, span in tree.spans().items()}

    def _chains(self, tree: Tree) -> dict[int, list[Node]]:
        """The nodes over each set of words, from the bottom up."""
        chains: dict[int, list[Node]] = {}
        for node, words in self._spans(tree).items():
            if node is not tree.root:
                chains.setdefault(words, []).append(node)
        return chains

    def _is_forbidden(self, node: Node, words: int) -> bool:
        is_named = not self._forbidden.isdisjoint({(node.label, words), (None, words)})
        return is_named and not node.is_leaf and node.label not in self._required.get(words, ())

    def _is_met(self, words: int, chains: dict[int, list[Node]]) -> bool:
        found = {n.label for n in chains.get(words, ()) if not self._is_forbidden(n, words)}
        return bool(found) and found.issuperset(self._required[words])

    def _make(self, tree: Tree, words: int, chains: dict[int, list[Node]]) -> None:
        """Put the required labels in place of the others over these words."""
        chain, wanted = chains.get(words, []), self._required[words]
        for tag in (label for label in wanted if label not in self._labels):
            chain[0].label, chain[0].confidence = tag, 1.0
        labels = [label for label in self._labels if label in wanted]
        if wanted and not labels:
            return
        labels = labels or [self._likeliest_label(words, chains)]
        if not chain:
            chain = [self._gather(tree, words)]
        top = chain[-1]
        if top.is_leaf:
            top = _wrap(tree, top)
        _dissolve(tree, {node for node in chain if node is not top and not node.is_leaf})
        top.label, top.confidence = labels.pop(), 1.0
        for label in reversed(labels):
            top = _wrap(tree, top)
            top.label, top.confidence = label, 1.0

    def _likeliest_label(self, words: int, chains: dict[int, list[Node]]) -> str:
        """That of the phrase with the most similar words."""
        allowed = [label for label in self._labels if (label, words) not in self._forbidden]
        overlaps = dict.fromkeys(allowed or self._labels, 0.0)
        for other, chain in chains.items():
            overlap = (words & other).bit_count() / (words | other).bit_count()
            for node in chain:
                if not node.is_leaf and node.label in overlaps:
                    overlaps[node.label] = max(overlaps[node.label], overlap)
        return max(overlaps, key=overlaps.__getitem__, default="X")

    def _gather(self, tree: Tree, words: int) -> Node:
        """A new phrase over the words, in the smallest one that has most of them and some more."""
        before = self._spans(tree)
        size, phrase = words.bit_count(), Node("")
        home = next(
            node
            for node, span in before.items()
            if node is tree.root or (span & ~words and 2 * (span & words).bit_count() > size)
        )
        for node, span in before.items():
            if span & ~words or node is tree.root:
                moved = [c for c in node.children if before[c] and not before[c] & ~words]
                node.children = [child for child in node.children if child not in moved]
                phrase.children += moved
        home.children.append(phrase)
        after = self._spans(tree)
        changed = [node for node in tree.phrases() if after[node] != before.get(node, words)]
        needless = set()
        for node in changed:
            node.confidence = None
            for child in node.children:
                if after[child] == after[node] and before.get(child) != before[node]:
                    needless.add(node)
        _dissolve(tree, needless)
        self._move_marks(tree, words)
        return phrase

    def _move_marks(self, tree: Tree, words: int) -> None:
        """Those beside the words go to the smallest phrase over both their neighbours."""
        places, marks = positions(self._counted), []
        for leaf in tree.leaves:
            after = bisect(places, leaf.index)
            if self._counted >> leaf.index & 1 or not 0 < after < len(places):
                continue
            if words & (1 << places[after - 1] | 1 << places[after]):
                marks.append(leaf)
        moved = {(tree.words[leaf.index], leaf.label) for leaf in marks}
        lower_punctuation(raise_punctuation(tree, marks), lambda *tagged: tagged in moved)


def _wrap(tree: Tree, node: Node) -> Node:
    siblings = next(other.children for other in tree.root.walk() if node in other.children)
    siblings[siblings.index(node)] = parent = Node("", [node])
    return parent


def _dissolve(tree: Tree, phrases: set[Node]) -> None:
    for node in tree.root.bottom_up():
        nested = (child.children if child in phrases else [child] for child in node.children)
        node.children = [child for children in nested for child in children]
    tree.sort()
