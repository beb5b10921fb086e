"""Making a parser's trees look like those of a treebank, so that one model can learn from both."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ...trees import Node, Tree

Context = tuple[object, ...]


class Conventions:
    """The labels, functions and morphology of a treebank whose traces are resolved."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self.labels: Counter[str] = Counter()
        """Those of phrases, and the tags."""
        self._functions: set[str | None] = set()
        morphs: dict[Context, Counter[str | None]] = defaultdict(Counter)
        for tree in trees:
            for node in tree.root.walk():
                self.labels[node.label] += 1
                self._functions.add(node.function)
            for leaf, contexts in _contexts(tree):
                for context in contexts:
                    morphs[context][leaf.morph] += 1
        self._morphs = {context: seen.most_common(1)[0][0] for context, seen in morphs.items()}

    def foreign_labels(self, tree: Tree) -> set[str]:
        return {node.label for node in tree.root.walk() if node.label not in self.labels}

    def adapted(self, parsed: Tree) -> Tree:
        """A copy with no function that the treebank lacks, and with the likeliest morphology.

        A parser gives none, but a grammar may split its tags by it, as for Alpino. Without this
        guess, each such tag would get a twin that no gold tree has.
        """
        tree = Tree(parsed.copy().root, list(parsed.words))
        for node in tree.root.walk():
            if node.function not in self._functions:
                node.function = None
        for leaf, contexts in _contexts(tree):
            known = (self._morphs[context] for context in contexts if context in self._morphs)
            leaf.morph = next(known, None)
        return tree


def _contexts(tree: Tree) -> Iterator[tuple[Node, list[Context]]]:
    """Each leaf with what may tell its morphology, the most telling first."""
    for parent in tree.root.walk():
        for leaf in parent.children:
            if leaf.is_leaf:
                word = tree.words[leaf.index]
                place = leaf.label, parent.label, leaf.function, word.istitle()
                yield leaf, [(leaf.label, parent.label, word), place, (leaf.label,)]
