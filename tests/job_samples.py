"""Work that needs no pipeline, and goes wrong as each file's text tells it to."""

import os
from pathlib import Path
from typing import NamedTuple

from spacy_disco.errors import ModelError
from spacy_disco.jobs.tasks import attempt
from spacy_disco.treebanks.io.output import write_text


class Shout(NamedTuple):
    at_start: str = ""

    def prepare(self):
        obey(self.at_start)

    def do(self, task):
        text = task.source.read_text()
        obey(text)
        write_text([text.upper()], task.result)


def obey(order):
    if order == "die once" and not Path("died").exists():
        Path("died").touch()
        order = "die"
    if order == "die":
        os._exit(9)
    errors = {"memory": MemoryError, "recursion": RecursionError, "model": ModelError}
    if order in errors:
        raise errors[order](order)


def run_here(work, tasks, *_):
    return (attempt(work, task) for task in tasks)
