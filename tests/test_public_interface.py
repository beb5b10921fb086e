"""The public interface is the list in public_interface.txt. A line may be added, and never changed.

A new optional argument changes its function's line, and only that. To write the list again:

    python tests/test_public_interface.py
"""

import dataclasses
import inspect
from functools import cached_property
from importlib import import_module
from pathlib import Path

import typer
from pydantic import BaseModel

from spacy_disco.cli import app

LISTING = Path(__file__).with_name("public_interface.txt")
MODULES = """
errors trees treebanks evaluation drawing search starter cli
pipeline pipeline.component pipeline.corpus pipeline.factory pipeline.training
grammars.grammar grammars.settings parsing.parser parsing.settings
grammars.hybrid.induction grammars.hybrid.learning grammars.hybrid.partitionings
grammars.hybrid.rules grammars.hybrid.tables
"""


def signature(function):
    """Names, kinds and plain defaults. Annotations may name private types, and are left out."""
    found = inspect.signature(function)
    parameters = [
        p.replace(annotation=p.empty, default=plain(p.default)) for p in found.parameters.values()
    ]
    return str(found.replace(parameters=parameters, return_annotation=found.empty))


def plain(default):
    is_plain = default is None or isinstance(default, int | float | str) or default == ()
    return default if is_plain or default is inspect.Parameter.empty else ...


def members(kind):
    if issubclass(kind, BaseModel):
        yield from (f".{name} = {plain(f.default)!r}" for name, f in kind.model_fields.items())
    elif issubclass(kind, Exception):
        yield f" is a {kind.__base__.__name__}"
    else:
        yield signature(kind)
    fields = {f.name for f in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else ()
    for name, member in sorted(vars(kind).items()):
        if name.startswith("_") or name in fields:
            continue
        if isinstance(member, property | cached_property):
            yield f".{name}"
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            yield f".{name}{signature(getattr(kind, name))}"


def flags(command, path):
    for parameter in command.params:
        yield f"{path} {' '.join(parameter.opts)}"
    for name, below in getattr(command, "commands", {}).items():
        yield from flags(below, f"{path} {name}")


def interface():
    for path in ["spacy_disco", *(f"spacy_disco.{name}" for name in MODULES.split())]:
        module = import_module(path)
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value) and value.__module__.startswith("spacy_disco"):
                yield from (f"{path}.{name}{member}" for member in members(value))
            else:
                yield f"{path}.{name}{signature(value) if inspect.isfunction(value) else ''}"
    yield from flags(typer.main.get_command(app), "spacy-disco")


def test_the_public_interface_is_the_stored_one():
    assert list(interface()) == LISTING.read_text("utf-8").splitlines()


if __name__ == "__main__":
    LISTING.write_text("\n".join(interface()) + "\n", "utf-8")
