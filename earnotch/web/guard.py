"""What every request must pass before a route sees it, and the headers that every answer carries."""

import ipaddress
import re
from collections.abc import Callable, Collection

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from earnotch.core.loopback import is_loopback
from earnotch.messages import Message
from earnotch.web.request import HttpError

HOSTS_VARIABLE = "EARNOTCH_WEB_HOSTS"
MEGABYTE = 1024 * 1024
UPLOAD_BYTES = 100 * MEGABYTE
_FORM_BYTES = 64 * 1024
_TAKES_FILES = re.compile(r"/upload|/problems/boundaries|/api/v1/uploads/[^/]*")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """`names` are those that the page answers to. A stranger's site can point only a name at us, never an address."""

    def __init__(
        self,
        app: ASGIApp,
        names: Collection[str],
        is_on_network: bool,
        refuse: Callable[[Request, Exception], Response],
    ) -> None:
        self._refuse = refuse
        self._app, self._names, self._is_on_network = app, {name.lower() for name in names}, is_on_network

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(event)

        headers, received = Headers(scope=scope), 0
        limit = UPLOAD_BYTES if _TAKES_FILES.fullmatch(scope["path"]) else _FORM_BYTES
        too_large = _too_large(limit)

        async def receive_within_limit() -> Event:
            nonlocal received
            event = await receive()
            received += len(event.get("body", b""))
            if received > limit:
                raise too_large
            return event

        answer = self._app
        if not self._is_ours(headers.get("host", "")):
            answer = PlainTextResponse(str(Message("commands.unknown_host", variable=HOSTS_VARIABLE)), 400)
        elif (length := headers.get("content-length", "")).isdecimal() and int(length) > limit:
            answer = self._refuse(Request({**scope, "app": self._app}), too_large)
        await answer(scope, receive_within_limit, send_with_headers)

    def _is_ours(self, host: str) -> bool:
        name = re.sub(r":[0-9]+$", "", host.lower()).removeprefix("[").removesuffix("]")
        if name in self._names or is_loopback(name):
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return False
        return self._is_on_network


def _too_large(limit: int) -> HttpError:
    reason = Message("web.over_limit", megabytes=limit // MEGABYTE) if limit > MEGABYTE else Message("web.too_large")
    return HttpError(413, reason, {"Connection": "close"})
