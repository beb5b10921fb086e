"""A tree as JSON values, laid out as in our SVG.

The page makes the elements itself, so no text of the user's is ever read as markup.
"""

from collections.abc import Set
from typing import Any

from ..drawing import Options
from ..drawing.characters import type_width, visible
from ..drawing.figures import figures
from ..drawing.scene import compose
from ..drawing.svg import path_data
from ..glossary import explain
from ..treebanks.schemes.labels import GENERIC
from ..trees import Node, Tree
from ..trees.tree import positions

DOUBTFUL = 0.8
"""A node with less confidence than this is shaded, and the more so the less it has."""


def picture(tree: Tree, scheme: str, differing: Set[Node] = frozenset()) -> dict[str, Any]:
    """A node's number is its place in `nodes`, which are top-down."""
    [figure] = figures(tree, Options(functions=True))
    scene, spans = compose(figure), tree.spans()
    numbers = {node: number for number, node in enumerate(tree.root.walk())}
    parents = {child: numbers[node] for node in numbers for child in node.children}
    nodes: dict[Node | None, dict[str, Any]] = {
        node: {
            "label": node.label,
            "meaning": meaning(node.label, scheme),
            "function": node.function,
            "functionMeaning": meaning(node.function, scheme),
            "isLeaf": node.is_leaf,
            "words": positions(spans[node]),
            "parent": parents.get(node),
            "children": [numbers[child] for child in node.children],
            "secondary": [[function, numbers[target]] for function, target in node.secondary],
            "lemma": node.lemma,
            "morph": node.morph,
            "confidence": node.confidence,
            "doubt": _doubt(node),
            "differs": node in differing,
            "texts": {},
            "branches": "",
        }
        for node in numbers
    }
    for text in scene.texts:
        part = {"note": "function", "word": "word"}.get(text.role, "label")
        placed = {"x": text.x, "y": text.y, "width": type_width(text.content)}
        nodes[text.node]["texts"][part] = placed | {"content": text.content}
    for stroke in scene.strokes:
        nodes[stroke.phrase]["branches"] += path_data(stroke)
    return {
        "width": scene.width,
        "height": scene.height,
        "words": list(map(visible, tree.words)),
        "nodes": list(nodes.values()),
        "status": tree.status,
        "tree": tree.to_dict(),
    }


def meaning(label: str | None, scheme: str) -> str | None:
    """In the parser's scheme, or else in any: a treebank need not follow that."""
    return explain(label, None if scheme == GENERIC.name else scheme) or explain(label)


def _doubt(node: Node) -> float:
    if node.confidence is None or node.confidence >= DOUBTFUL:
        return 0.0
    return round(1 - node.confidence / DOUBTFUL, 2)
