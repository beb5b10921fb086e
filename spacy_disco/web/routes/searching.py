"""The screen Search."""

from itertools import islice
from typing import Any

from pydantic import Field
from starlette.responses import Response

from ...errors import PatternError
from ...search import Pattern, concordance, counts
from ...search.batches import Hit, Search
from ...search.index import IndexedCorpus
from ...search.tables import Table
from ...trees import Node, Tree
from ..examples import Part, Syntax, pattern_of
from ..pictures import picture
from ..workbench import Workbench
from .endpoints import Arguments, Routes, attachment

SENTENCES_A_PAGE = 20
_MATCHES_A_SENTENCE = 25
_ROWS_SHOWN = 200
_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel takes a file for the system's code page.

routes = Routes()


class Query(Arguments):
    q: str = Field(max_length=10_000)
    syntax: Syntax = "native"

    def pattern(self) -> Pattern:
        return Pattern(self.q, syntax=self.syntax)


class Page(Query):
    page: int = Field(1, ge=1, le=1_000_000)


class Grouping(Query):
    by: str = "file"
    """Or an attribute, such as `function` or `verb.lemma`."""


class Example(Arguments):
    tree: dict[str, Any]
    chosen: list[tuple[int, Part]]
    syntax: Syntax


@routes("GET", "/api/pattern")
def check(workbench: Workbench, arguments: Query) -> dict[str, Any]:
    """A fault is the usual answer while someone types, and so no failure of the request."""
    try:
        return {"names": list(arguments.pattern().names)}
    except PatternError as error:
        return {"fault": error.cause or str(error), "position": error.position}


@routes("GET", "/api/hits")
def hits(workbench: Workbench, arguments: Page) -> dict[str, Any]:
    pattern, start = arguments.pattern(), (arguments.page - 1) * SENTENCES_A_PAGE
    search = Search([pattern])
    found = IndexedCorpus(workbench.corpus).hits(pattern, search=search)
    page = list(islice(found, start, start + SENTENCES_A_PAGE + 1))
    return {
        "hits": [_hit(hit, workbench.parser.scheme) for hit in page[:SENTENCES_A_PAGE]],
        "hasMore": len(page) > SENTENCES_A_PAGE,
        "pageSize": SENTENCES_A_PAGE,
        "hints": [] if page else search.hints(),
    }


@routes("GET", "/api/hits.csv")
def hits_as_csv(workbench: Workbench, arguments: Query) -> Response:
    pattern = arguments.pattern()
    found = IndexedCorpus(workbench.corpus).hits(pattern)
    lines = concordance.write(found, "csv", names=pattern.names)
    return attachment("".join([_BYTE_ORDER_MARK, *lines]).encode())


@routes("GET", "/api/counts")
def count(workbench: Workbench, arguments: Grouping) -> dict[str, Any]:
    table = _table(workbench, arguments)
    shown = {"columns": table.columns, "rows": table.rows[:_ROWS_SHOWN], "total": table.total}
    return shown | {"allRows": len(table.rows)}


@routes("GET", "/api/counts.csv")
def counts_as_csv(workbench: Workbench, arguments: Grouping) -> Response:
    lines = _table(workbench, arguments).write("csv")
    return attachment("".join([_BYTE_ORDER_MARK, *lines]).encode())


@routes("POST", "/api/example")
def example(workbench: Workbench, arguments: Example) -> dict[str, Any]:
    tree = Tree.from_dict(arguments.tree)
    nodes = dict(enumerate(tree.root.walk()))
    chosen: dict[Node, set[Part]] = {}
    for number, part in arguments.chosen:
        if number not in nodes:
            raise PatternError(f"The example has no node {number}.")
        chosen.setdefault(nodes[number], set()).add(part)
    return {"pattern": pattern_of(tree, chosen, arguments.syntax)}


def _table(workbench: Workbench, grouping: Grouping) -> Table:
    sources = [IndexedCorpus(workbench.corpus)]
    if grouping.by == "file":
        return counts.by_file(sources, grouping.pattern())
    return counts.by_attributes(sources, grouping.pattern(), [grouping.by])


def _hit(hit: Hit, scheme: str) -> dict[str, Any]:
    numbers = {node: number for number, node in enumerate(hit.tree.root.walk())}
    matches = [
        {"node": numbers[node], "named": {name: numbers[each] for name, each in named.items()}}
        for node, named in hit.matches[:_MATCHES_A_SENTENCE]
    ]
    return {
        "number": hit.number,
        "file": hit.file,
        "id": hit.id,
        "picture": picture(hit.tree, scheme),
        "matches": matches,
        "unshown": len(hit.matches) - len(matches),
    }
