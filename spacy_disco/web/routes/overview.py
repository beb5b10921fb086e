"""What every screen needs: the state of the workbench, the labels, and files to download."""

from typing import Any, Literal

from starlette.responses import Response

from ...search.counts import ATTRIBUTES
from ...trees import Tree
from ..downloads import PICTURES, TREEBANKS, as_file
from ..workbench import Workbench
from .endpoints import MAX_UPLOAD, Arguments, Routes, attachment

routes = Routes()


class JobName(Arguments):
    job: Literal["adding", "retraining"]


class TreeFile(Arguments):
    tree: dict[str, Any]
    format: str


@routes("GET", "/api/state")
def state(workbench: Workbench) -> dict[str, Any]:
    counts, is_writable = {"open": 0, "accepted": 0, "skipped": 0}, True
    if workbench.has_corpus:
        counts, is_writable = workbench.corrections.progress(), workbench.corpus.is_writable
    parser = workbench.parser
    return {
        "pipeline": parser.name,
        "lang": parser.lang,
        "description": parser.description,
        "hasGrammar": parser.grammar is not None,
        "corpus": workbench.path.name,
        "isWritable": is_writable,
        "counts": counts,
        "sentences": sum(counts.values()),
        "treebanks": workbench.treebanks,
        "models": str(workbench.models),
        "formats": {"treebanks": TREEBANKS, "pictures": PICTURES},
        "attributes": list(ATTRIBUTES),
        "maxUpload": MAX_UPLOAD,
        "jobs": {name: job.view() for name, job in workbench.jobs.items()},
    }


@routes("POST", "/api/stop")
def stop(workbench: Workbench, arguments: JobName) -> dict[str, Any]:
    workbench.jobs[arguments.job].stop()
    return {}


@routes("POST", "/api/file")
def file(workbench: Workbench, arguments: TreeFile) -> Response:
    tree = Tree.from_dict(arguments.tree)
    return attachment(as_file([tree], arguments.format, workbench.parser.lang))
