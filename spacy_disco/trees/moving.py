"""Moving phrases from one parent to another, while the words stay in their order."""

from collections.abc import Iterator

from .tree import Node, Tree, fan_out


class Mover:
    """A tree that is being changed, with the parent and the words of each node kept up to date."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.leaves = tree.leaves
        self.spans = tree.spans()
        self.parents = {child: node for node in self.spans for child in node.children}

    def first(self, node: Node) -> int:
        """The position of its first word."""
        span = self.spans[node]
        return (span & -span).bit_length() - 1

    def last(self, node: Node) -> int:
        """The position of its last word."""
        return self.spans[node].bit_length() - 1

    def has(self, node: Node, position: int) -> bool:
        return position >= 0 and bool(self.spans[node] >> position & 1)

    def has_gap(self, node: Node) -> bool:
        return fan_out(self.spans[node]) > 1

    def child_with(self, node: Node, position: int) -> Node:
        return next(child for child in node.children if self.has(child, position))

    def ancestors(self, node: Node) -> Iterator[Node]:
        """From the parent up to the root."""
        while node in self.parents:
            node = self.parents[node]
            yield node

    def above(self, node: Node, position: int) -> Node:
        """The lowest ancestor that has this word."""
        return next(ancestor for ancestor in self.ancestors(node) if self.has(ancestor, position))

    def bottom_up(self) -> Iterator[Node]:
        """The phrases, each after its children, without those that are dropped on the way."""
        for node in self.tree.root.bottom_up():
            if node.children and node in self.parents:
                yield node

    def move(self, node: Node, parent: Node) -> None:
        """Give a node another parent, and drop the phrases that this leaves without words."""
        span, losers = self.spans[node], list(self.ancestors(node))
        losers[0].children.remove(node)
        parent.children.append(node)
        self.parents[node] = parent
        gainers = list(self.ancestors(node))
        for ancestor in losers:
            self.spans[ancestor] &= ~span
        for ancestor in gainers:
            self.spans[ancestor] |= span
        for ancestor in losers:
            if not self.spans[ancestor]:
                self.parents.pop(ancestor).children.remove(ancestor)
        for ancestor in {*losers, *gainers}:
            ancestor.children.sort(key=self.first)

    def wrap(self, node: Node, label: str) -> Node:
        """Put a new phrase between a node and its parent."""
        phrase, parent = Node(label, [node]), self.parents[node]
        parent.children[parent.children.index(node)] = phrase
        self.spans[phrase] = self.spans[node]
        self.parents[phrase], self.parents[node] = parent, phrase
        return phrase
