"""JSON: an array with a sentence on each line."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...trees import Node, Tree
from ...trees.dependencies import head_words
from ...trees.notation import full_label
from ...trees.tree import positions
from ..headed import with_heads


def write(trees: Iterable[Tree]) -> Iterator[str]:
    yield "["
    for place, tree in enumerate(trees):
        sentence = json.dumps(tree.to_dict(), ensure_ascii=False)
        yield f"{',' if place else ''}\n{sentence}"
    yield "\n]\n"
