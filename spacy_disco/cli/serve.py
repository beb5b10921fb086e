"""`spacy-disco serve`"""

import gc
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ..errors import SettingsError
from ._shared import stderr


def serve(
    pipeline: Annotated[
        str, typer.Argument(help="A pipeline's folder or package, such as en_core_web_sm.")
    ],
    corpus: Annotated[
        Path,
        typer.Argument(help="The .corpus file to search and correct. The first text makes it."),
    ] = Path("workbench.corpus"),
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port.", show_default="8642, or the next free one"),
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. There is no login.")
    ] = "127.0.0.1",
    treebanks: Annotated[
        list[str] | None,
        typer.Option(
            "--treebank",
            metavar="TREEBANK",
            help="Offer this for retraining: files, or a name such as pcc; repeatable.",
        ),
    ] = None,
    models: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Where each retrained pipeline gets a folder.",
            show_default="CORPUS-models",
        ),
    ] = None,
) -> None:
    """Open a workbench in the browser, to try sentences, search, and correct trees."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise SettingsError(
            "The workbench needs the extra `web`. Run: pip install starlette uvicorn"
        )
    from ..web.guards import is_loopback
    from ..web.server import address_of, listen, make_app, make_server
    from ..web.workbench import Workbench

    if not is_loopback(host):
        warnings.warn(
            f"{host} is not loopback, and the workbench has no login. Whoever reaches this machine "
            "can read and change the corpus. A tunnel such as `ssh -L` is safer.",
            stacklevel=1,
        )
    with listen(host, port) as listener:
        workbench = Workbench(pipeline, corpus, treebanks or [], models)
        gc.freeze()  # Else some requests wait while the collector walks the whole pipeline.
        stderr.print(f"Texts and corrections are kept in {corpus}.")
        stderr.print(f"The workbench is at {address_of(listener)} (Ctrl+C stops it).")
        make_server(make_app(workbench, host)).run([listener])
