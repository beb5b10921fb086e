"""What keeps other web pages away from a server that has no login."""

from collections.abc import Collection
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        "img-src 'self' blob:",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
    ]
)
_HEADERS = {
    "Content-Security-Policy": CONTENT_SECURITY_POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guards:
    """Refuses foreign requests, and puts the security headers on every response.

    Args:
        names: Those by which the machine may be called besides loopback's. If there are any,
            the server is open to a network, and any IP address will do too.
    """

    def __init__(self, app: ASGIApp, names: Collection[str] = ()) -> None:
        self._app, self._names = app, {name.lower() for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            if not self._is_own(headers.get("host", "")):
                app = JSONResponse({"error": "The workbench is not known by this Host."}, 400)
            elif _comes_from_elsewhere(headers) and not _only_opens_the_page(scope):
                app = JSONResponse({"error": "Another site may not use the workbench."}, 403)
        await app(scope, receive, send_with_headers)

    def _is_own(self, host: str) -> bool:
        """A foreign name may have been pointed at this machine. An address cannot be."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        if is_loopback(name) or name in self._names:
            return True
        return bool(self._names) and _is_address(name)


def is_loopback(host: str) -> bool:
    return host == "localhost" or (_is_address(host) and ip_address(host).is_loopback)


def _is_address(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True


def _comes_from_elsewhere(headers: Headers) -> bool:
    """A browser says where a request comes from. A program such as curl says nothing."""
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return True
    own = [f"{scheme}://{headers['host']}" for scheme in ("http", "https")]
    return "origin" in headers and headers["origin"] not in own


def _only_opens_the_page(scope: Scope) -> bool:
    """A link to a query may stand anywhere."""
    return scope["method"] in ("GET", "HEAD") and not scope["path"].startswith("/api/")
