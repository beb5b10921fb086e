"""From a plain function to a route: its arguments are checked, and its errors become JSON."""

import json
from collections.abc import Callable
from typing import Any, TypeVar, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from ...errors import DiscoError

MAX_JSON = 1_000_000
MAX_UPLOAD = 10_000_000
"""In bytes."""

Handler = TypeVar("Handler", bound=Callable[..., Any])


class Arguments(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _TooLarge(Exception):
    pass


class Routes:
    """A handler takes the `Workbench`, and may take `Arguments` and an upload's `content`.

    The arguments are the JSON body of a POST, or else the query. It runs on a thread, and returns
    a `Response` or JSON values.
    """

    def __init__(self) -> None:
        self.all: list[Route] = []

    def __call__(self, method: str, path: str) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            self.all.append(Route(path, _endpoint(handler), methods=[method]))
            return handler

        return register


def as_json(values: Any, status: int = 200) -> Response:
    """In ASCII, since a treebank's word may be no valid Unicode."""
    return Response(json.dumps(values), status, media_type="application/json")


def attachment(content: bytes) -> Response:
    """The page names the file. A browser must never show it as a page of ours."""
    headers = {"Content-Disposition": "attachment"}
    return Response(content, headers=headers, media_type="application/octet-stream")


def _endpoint(handler: Callable[..., Any]) -> Callable[[Request], Any]:
    hints = get_type_hints(handler)
    model, is_upload = hints.get("arguments"), "content" in hints

    async def endpoint(request: Request) -> Response:
        limit = MAX_UPLOAD if is_upload else MAX_JSON
        try:
            body = await _read(request, limit)
            given: dict[str, Any] = {"content": body} if is_upload else {}
            if model and request.method == "POST" and not is_upload:
                given["arguments"] = model.model_validate_json(body)
            elif model:
                given["arguments"] = model.model_validate(dict(request.query_params))
            result = await run_in_threadpool(handler, request.app.state.workbench, **given)
        except _TooLarge:
            return as_json({"error": f"A request may have at most {limit:,} bytes."}, 413)
        except ClientDisconnect:
            return Response(status_code=400)
        except ValidationError as error:
            return as_json({"error": _first_fault(error)}, 400)
        except DiscoError as error:
            return as_json({"error": str(error)}, 400)
        except OSError as error:
            return as_json({"error": str(error)}, 500)
        return result if isinstance(result, Response) else as_json(result)

    return endpoint


async def _read(request: Request, limit: int) -> bytes:
    if int(request.headers.get("content-length", 0)) > limit:
        raise _TooLarge
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise _TooLarge
    return bytes(body)


def _first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return f"{'.'.join(map(str, fault['loc'])) or 'The request'}: {fault['msg']}."
