"""The application, and running it on a port."""

import errno
import socket
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from ..errors import SettingsError
from .guards import Guards, is_loopback
from .routes import correcting, overview, parsing, searching
from .workbench import Workbench

STATIC = Path(__file__).with_name("static")
USUAL_PORT = 8642
_SCREENS = ("/", "/search", "/correct")
_PORTS_TO_TRY = 20


class _Static(StaticFiles):
    def file_response(self, full_path, *args, **kwargs):  # type: ignore[no-untyped-def]
        response = super().file_response(full_path, *args, **kwargs)
        # Windows may know `.js` as plain text, which no browser runs as a module.
        if str(full_path).endswith(".js"):
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def make_app(workbench: Workbench, host: str = "127.0.0.1") -> ASGIApp:
    routes: list[BaseRoute] = [Route(path, _page) for path in _SCREENS]
    for screen in (overview, parsing, searching, correcting):
        routes += screen.routes.all
    routes.append(Mount("/static", _Static(directory=STATIC)))
    app = Starlette(routes=routes)
    app.state.workbench = workbench
    return Guards(app, () if is_loopback(host) else (host, socket.gethostname()))


def listen(host: str, port: int | None) -> socket.socket:
    """On this port, or else on the first free one from the usual."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = range(USUAL_PORT, USUAL_PORT + _PORTS_TO_TRY) if port is None else [port]
    for each in ports:
        try:
            listener = socket.create_server((host, each), family=family)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise SettingsError(f"Cannot listen on {host}, port {each}: {error}") from None
        else:
            # Connections inherit it. Without it, each body waits 40 ms behind its headers.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            return listener
    raise SettingsError(f"The port {ports[0]} is in use. Choose another with --port.")


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def make_server(app: ASGIApp) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


def _page(request: Request) -> FileResponse:
    return FileResponse(STATIC / "index.html")
