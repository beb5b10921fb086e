"""A tree as plain msgpack values, the only kind that survives `DocBin` and `n_process`.

The nodes are columns in preorder. A column that has only default values is left out, so a new
field does not change the format.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from ..errors import AnnotationError
from .tree import Node, Tree

Record = Mapping[str, Any]

FORMAT_VERSION = 1
_NODE_COLUMNS = ("function", "lemma", "morph", "confidence", "fragment", "attachment", "trace")
_node_values = attrgetter("label", "is_head", "secondary", *_NODE_COLUMNS)
_TREE_FIELDS = ("id", "comment", "log_prob", "status", "root_added", "sentence_log_prob")
_TREE_LISTS = ("usages", "signatures")


def encode(tree: Tree) -> dict[str, Any]:
    """Everything but the words, which the Doc has."""
    nodes = list(tree.root.walk())
    labels, heads, secondary, *columns = zip(*map(_node_values, nodes), strict=True)
    record: dict[str, Any] = {
        "version": FORMAT_VERSION,
        "label": labels,
        # The position of a leaf, or minus the number of children.
        "shape": [-len(node.children) or node.index for node in nodes],
        "is_head": heads,
    }
    for name, column in zip(_NODE_COLUMNS, columns, strict=True):
        if column.count(None) < len(column):
            record[name] = column
    if any(secondary):
        number = {node: place for place, node in enumerate(nodes)}
        record["secondary"] = [
            [number[node], name, number[parent]]
            for node in nodes
            for name, parent in node.secondary
        ]
    record |= {name: value for name in _TREE_FIELDS if (value := getattr(tree, name)) is not None}
    record |= {name: value for name in _TREE_LISTS if (value := getattr(tree, name))}
    if tree.source is not None:
        record["source"] = tree.source
    if tree.offsets:
        record["source_offsets"] = tree.offsets  # A Doc keeps its own under "offsets".
    if tree.alternatives:
        record["alternatives"] = [encode(other) for other in tree.alternatives]
    return record


def decode(record: Record, words: Sequence[str]) -> Tree:
    if record["version"] > FORMAT_VERSION:
        raise AnnotationError(
            "This Doc's trees are from a newer spacy-disco. Upgrade to read them."
        )
    nodes: list[Node] = []
    waiting: list[Node] = []  # a parent for each child still to come
    for label, shape, is_head in zip(
        record["label"], record["shape"], record["is_head"], strict=True
    ):
        node = Node(label, [], max(shape, -1), is_head=is_head)
        if nodes:
            waiting.pop().children.append(node)
        waiting += [node] * -shape
        nodes.append(node)
    for name in _NODE_COLUMNS:
        for node, value in zip(nodes, record.get(name, ()), strict=False):
            setattr(node, name, value)
    for child, function, parent in record.get("secondary", ()):
        nodes[child].secondary += ((function, nodes[parent]),)
    tree = Tree(
        nodes[0],
        list(words),
        **{name: record[name] for name in _TREE_FIELDS + _TREE_LISTS if name in record},
    )
    tree.source = record.get("source")
    if "source_offsets" in record:
        tree.offsets = [(start, end) for start, end in record["source_offsets"]]
    tree.alternatives = tuple(decode(other, words) for other in record.get("alternatives", ()))
    return tree


def spans_in(record: Record) -> list[int]:
    """The words under each node, as a bit set."""
    spans: list[int] = []
    waiting: list[int] = []  # those whose parent is still to come
    for shape in reversed(record["shape"]):
        if shape < 0:
            waiting[shape:] = [sum(waiting[shape:])]
        else:
            waiting.append(1 << shape)
        spans.append(waiting[-1])
    return spans[::-1]
