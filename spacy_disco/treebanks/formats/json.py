"""JSON: an array with a sentence on each line."""

import json
from collections.abc import Iterable, Iterator

from ...trees import Tree


def write(trees: Iterable[Tree]) -> Iterator[str]:
    yield "["
    for place, tree in enumerate(trees):
        sentence = json.dumps(tree.to_dict(), ensure_ascii=False)
        yield f"{',' if place else ''}\n{sentence}"
    yield "\n]\n"
