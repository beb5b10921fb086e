"""The screen Parse, and the one public route."""

import re
from typing import Any

from pydantic import Field

from ...drawing.differences import differences
from ...trees import Tree
from ..background import Job
from ..editing.draft import Draft
from ..pictures import picture
from ..texts import parse_file, parse_text
from ..workbench import Workbench
from .endpoints import Arguments, Routes

MAX_CHARACTERS = 100_000
_PREVIEW_CHARACTERS = 4_000
_PREVIEW_SENTENCES = 30

routes = Routes()


class Text(Arguments):
    text: str = Field(max_length=MAX_CHARACTERS)


class Upload(Arguments):
    name: str = Field(min_length=1, max_length=200)
    """What hits will cite."""
    plain: bool = False
    field: str | None = None


@routes("POST", "/parse")
def parse(workbench: Workbench, arguments: Text) -> dict[str, Any]:
    return {"trees": [tree.to_dict() for tree in parse_text(workbench.parser, arguments.text)]}


@routes("POST", "/api/preview")
def preview(workbench: Workbench, arguments: Text) -> dict[str, Any]:
    """Only the start of a long text, so that the trees keep up with the typing."""
    text = arguments.text.strip()
    trees = parse_text(workbench.parser, text[:_PREVIEW_CHARACTERS])
    is_cut = len(text) > _PREVIEW_CHARACTERS
    shown = (trees[:-1] or trees if is_cut else trees)[:_PREVIEW_SENTENCES]
    return {
        "sentences": [_analyses(tree, workbench.parser.scheme) for tree in shown],
        "hasMore": is_cut or len(shown) < len(trees),
    }


@routes("POST", "/api/texts")
def add_text(workbench: Workbench, arguments: Upload, content: bytes) -> dict[str, Any]:
    name = re.split(r"[/\\]", arguments.name)[-1].strip() or "text"

    def parse(job: Job) -> list[Tree]:
        is_plain, field = arguments.plain, arguments.field
        parser = workbench.parser
        return parse_file(parser, name, content, job.report, is_plain=is_plain, text_field=field)

    workbench.start_adding(name, parse)
    return {}


def _analyses(best: Tree, scheme: str) -> list[dict[str, Any]]:
    """The parser's choice, and then each alternative with what it has and lacks in comparison."""
    views: list[dict[str, Any]] = [{"picture": picture(best, scheme), "lacks": []}]
    draft, spans = Draft(best), best.spans()
    for alternative in best.alternatives:
        differing = differences(best, alternative)
        lost = [phrase for phrase in best.phrases() if phrase in differing]
        lacks = [[phrase.label, draft.text(spans[phrase])] for phrase in lost]
        # Scores pass over punctuation, and a reader would look in vain for such a difference.
        if differing:
            views.append({"picture": picture(alternative, scheme, differing), "lacks": lacks})
    return views
