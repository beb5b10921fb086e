"""The screen Correct. Every action is in the corpus before it is answered."""

from itertools import islice
from typing import Any, Literal

from pydantic import Field
from starlette.responses import Response

from ...errors import SettingsError, TreebankError
from ...search import Pattern
from ...search.index import IndexedCorpus
from ...treebanks.store.corrections import Conflict, Corrections, Queued, Sentence, Status
from ...trees import ROOT, Node
from ...trees.tree import positions
from ..downloads import as_file
from ..editing import edits, reparsing
from ..editing.draft import Draft, EditError
from ..examples import Syntax
from ..pictures import meaning, picture
from ..workbench import Workbench
from .endpoints import Arguments, Routes, as_json, attachment

_QUEUED_A_PAGE = 50

routes = Routes()


class Queue(Arguments):
    """The sentences with a status from an `offset` on, or the hits of a query `after` a number."""

    status: Status = "open"
    offset: int = Field(0, ge=0, lt=1 << 62)
    q: str | None = None
    syntax: Syntax = "native"
    after: int = Field(0, ge=0, lt=1 << 62)


class Number(Arguments):
    number: int


class Step(Number):
    """A change of a sentence's status, or of its place in its history."""

    revision: int
    action: Literal["undo", "redo", "accepted", "skipped"]


class Edit(Number):
    revision: int
    action: Literal[
        "group", "dissolve", "move", "label", "function",
        "require", "forbid", "reparse", "release", "revert",
    ]  # fmt: skip
    nodes: list[int] = Field([], max_length=10_000)
    text: str = Field("", max_length=100)
    """A label or a function."""
    parent: int = 0
    bans: list[int] = Field([], max_length=10_000)


class Export(Arguments):
    format: str
    accepted: bool = True


class Retraining(Arguments):
    treebank: int | None
    """A place in the list of those that are on offer."""


@routes("GET", "/api/queue")
def queue(workbench: Workbench, arguments: Queue) -> dict[str, Any]:
    corrections = workbench.corrections
    if arguments.q is None:
        found = corrections.queue(_QUEUED_A_PAGE, arguments.offset, arguments.status)
        items = [_queued(each, each.words) for each in found]
    else:
        pattern = Pattern(arguments.q, syntax=arguments.syntax)
        hits = IndexedCorpus(corrections.corpus).hits(pattern, after=arguments.after)
        sentences = (corrections.sentence(hit.number) for hit in islice(hits, _QUEUED_A_PAGE))
        items = [_queued(each, each.tree.words) for each in sentences]
    return {"items": items, "hasMore": len(items) == _QUEUED_A_PAGE}


@routes("GET", "/api/sentence")
def sentence(workbench: Workbench, arguments: Number) -> dict[str, Any]:
    return _view(workbench, workbench.corrections.sentence(arguments.number))


@routes("POST", "/api/step")
def step(workbench: Workbench, arguments: Step) -> dict[str, Any] | Response:
    corrections, place = workbench.corrections, (arguments.number, arguments.revision)
    try:
        if arguments.action == "undo":
            return _view(workbench, corrections.undo(*place))
        if arguments.action == "redo":
            return _view(workbench, corrections.redo(*place))
        return _view(workbench, corrections.set_status(*place, arguments.action))
    except Conflict as conflict:
        return _refusal(workbench, conflict)


@routes("POST", "/api/edit")
def edit(workbench: Workbench, arguments: Edit) -> dict[str, Any] | Response:
    try:
        return _edit(workbench, workbench.corrections, arguments)
    except Conflict as conflict:
        return _refusal(workbench, conflict)


@routes("GET", "/api/labels")
def labels(workbench: Workbench) -> dict[str, Any]:
    """For completion, with their meanings: the grammar's, and those in the corpus."""
    parser, found = workbench.parser, IndexedCorpus(workbench.corpus).vocabulary()
    kinds = {
        "phrases": parser.phrase_labels.union(found.labels) - {ROOT},
        "tags": parser.tags.union(found.tags),
        "functions": parser.functions.union(found.functions),
    }
    return {
        kind: [[name, meaning(name, parser.scheme)] for name in sorted(names)]
        for kind, names in kinds.items()
    }


@routes("GET", "/api/export")
def export(workbench: Workbench, arguments: Export) -> Response:
    if arguments.accepted and not workbench.corrections.progress()["accepted"]:
        raise TreebankError("No tree has been accepted yet.")
    trees = workbench.corpus.trees(accepted=arguments.accepted)
    return attachment(as_file(trees, arguments.format, workbench.parser.lang))


@routes("POST", "/api/retrain")
def retrain(workbench: Workbench, arguments: Retraining) -> dict[str, Any]:
    if arguments.treebank not in (None, *range(len(workbench.treebanks))):
        raise SettingsError("That treebank is not on offer. Name it with `serve --treebank`.")
    workbench.start_retraining(arguments.treebank)
    return {}


def _edit(workbench: Workbench, corrections: Corrections, edit: Edit) -> dict[str, Any]:
    stored = corrections.sentence(edit.number)
    if stored.revision != edit.revision:  # The numbers would name other nodes.
        raise Conflict(stored)
    if edit.action == "revert":
        draft, selected, notice = Draft(stored.original), list[Node](), None
    else:
        draft = Draft.of(stored.tree, stored.notes)
        selected, notice = _apply(edit, draft, workbench.parser)
    saved = corrections.save(edit.number, edit.revision, draft.tree, notes=draft.decisions())
    selection = [number for number, node in enumerate(draft.nodes()) if node in selected]
    return _view(workbench, saved) | {"selection": selection, "notice": notice}


def _apply(edit: Edit, draft: Draft, parser: reparsing.Reparser) -> tuple[list[Node], str | None]:
    """Returns the nodes to select next, and what the editor must be told."""
    nodes = _choose(draft.nodes(), edit.nodes)
    text = edit.text.strip()
    match edit.action:
        case "group":
            return [edits.group(draft, nodes, text)], None
        case "dissolve":
            return edits.dissolve(draft, _only(nodes))[:1], None
        case "move":
            edits.move(draft, nodes, *_choose(draft.nodes(), [edit.parent]))
        case "label":
            edits.set_label(draft, nodes, text)
        case "function":
            edits.set_function(draft, nodes, text or None)
        case "release":
            edits.release(draft, nodes, _choose(draft.bans, edit.bans))
        case "reparse":
            reparsing.reparse(draft, parser)
        case "forbid":
            first = next(node for node in _only(nodes).walk() if node.is_leaf)
            reparsing.forbid(draft, _only(nodes), parser)
            return [first], None
        case "require":
            phrase, overruled = reparsing.require(draft, nodes, text or None, parser)
            notice = f"This crosses your {' and '.join(overruled)}, which had to go."
            return [phrase], notice if overruled else None
    return nodes, None


def _choose(items: list[Any], places: list[int]) -> list[Any]:
    if not all(0 <= place < len(items) for place in places):
        raise EditError("The tree has no such node. Load the page again.")
    return [items[place] for place in dict.fromkeys(places)]


def _only(nodes: list[Node]) -> Node:
    if len(nodes) != 1:
        raise EditError("Select one phrase first.")
    return nodes[0]


def _queued(sentence: Queued | Sentence, words: list[str]) -> dict[str, Any]:
    fields = ("number", "file", "id", "doubt", "status")
    return {name: getattr(sentence, name) for name in fields} | {"text": " ".join(words)}


def _view(workbench: Workbench, sentence: Sentence) -> dict[str, Any]:
    draft = Draft.of(sentence.tree, sentence.notes)
    decisions = draft.decisions()
    return _queued(sentence, sentence.tree.words) | {
        "revision": sentence.revision,
        "comment": sentence.tree.comment,
        "picture": picture(sentence.tree, workbench.parser.scheme),
        "kept": decisions["kept"],
        "withFunction": decisions["with_function"],
        "bans": [{"label": ban.label, "words": positions(ban.words)} for ban in draft.bans],
        "isChanged": sentence.step > 0,
        "canUndo": sentence.can_undo,
        "canRedo": sentence.can_redo,
    }


def _refusal(workbench: Workbench, conflict: Conflict) -> Response:
    message = (
        "This sentence was changed elsewhere, in another tab or by retraining. Your last action "
        "was not saved, and you now see the newer tree."
    )
    return as_json({"error": message, "current": _view(workbench, conflict.current)}, 409)
