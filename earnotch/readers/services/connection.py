"""HTTP for one source: faults told apart as passing or lasting, and credentials that never leave their host."""

import json
import logging
import ssl
import time
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

import httpx

from earnotch import __version__
from earnotch.core.loopback import is_loopback
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.readers import limits

_MOST_WAITS = 3
_LONGEST_WAIT_SECONDS = 120
_LONGEST_DOWNLOAD_SECONDS = 1800
_MOST_REDIRECTS = 10
_TRANSIENT = {408, 425, 500, 502, 503, 504}

# At its debug level it would log the headers in which a server hands out a session.
logging.getLogger("httpcore").setLevel(logging.INFO)


class SourceError(EarnotchError):
    """Its message is printed in reports, so it quotes no address, no header and nothing that the server said."""


class TransientError(SourceError):
    """The same pull may well succeed in a moment, so its task is tried again."""


class RefusedError(SourceError):
    """The server would not give what was asked for, as when a token has ended."""


class _RateLimitError(SourceError):
    def __init__(self, wait: float) -> None:
        super().__init__(Message("sources.rate_limited"))
        self.wait = wait


class Connection:
    def __init__(self, url: str, authority: Path | None, remedy_for_refusal: Message) -> None:
        self.url = httpx.URL(url)
        self.authorization: str | None = None
        self._remedy = remedy_for_refusal
        self._client = httpx.Client(
            verify=ssl.create_default_context(cafile=authority) if authority else True,
            timeout=httpx.Timeout(180, connect=20),
            headers={"User-Agent": f"earnotch/{__version__}"},
            trust_env=not is_loopback(self.url.host),
        )

    def close(self) -> None:
        self._client.close()

    def at(self, path: str, **query: str | int) -> httpx.URL:
        base = self.url.copy_with(query=None, fragment=None)
        return httpx.URL(f"{str(base).rstrip('/')}/{path}", params=query or None)

    def json(self, url: httpx.URL, post: dict[str, str] | None = None) -> Any:
        try:
            # Numbers stay as the server wrote them: they are parsed later, like any other cell.
            return json.loads(self.read(url, post), parse_float=str)
        except ValueError:
            raise SourceError(Message("sources.unexpected_answer")) from None

    def read(self, url: httpx.URL, post: dict[str, str] | None = None) -> bytes:
        """A rate limit is waited out here, as starting the pull again would only meet it again."""
        for _ in range(_MOST_WAITS):
            try:
                return self.once("POST" if post else "GET", url, post)
            except _RateLimitError as error:
                if error.wait > _LONGEST_WAIT_SECONDS:
                    raise
                time.sleep(max(error.wait, 1))
        return self.once("POST" if post else "GET", url, post)

    def once(self, method: str, url: httpx.URL, body: dict[str, str] | None = None) -> bytes:
        try:
            return self._following_redirects(method, url, body)
        except (httpx.LocalProtocolError, UnicodeError):
            raise SourceError(Message("sources.secret_not_sendable", remedy=self._remedy)) from None
        except httpx.InvalidURL:
            raise SourceError(Message("sources.invalid_address")) from None
        except httpx.RequestError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise SourceError(Message("sources.untrusted")) from None
            raise TransientError(Message("sources.unreachable", cause=type(error).__name__)) from None

    def _following_redirects(self, method: str, url: httpx.URL, body: dict[str, str] | None) -> bytes:
        for _ in range(_MOST_REDIRECTS):
            is_home = (url.scheme, url.host, url.port) == (self.url.scheme, self.url.host, self.url.port)
            is_local = is_loopback(self.url.host) and url.scheme == self.url.scheme and is_loopback(url.host)
            if not is_home and (method != "GET" or not (url.scheme == "https" or is_local)):
                raise SourceError(Message("sources.redirected"))
            headers = {"Authorization": self.authorization} if is_home and self.authorization else {}
            self._client.cookies.clear()
            with self._client.stream(method, url, json=body, headers=headers) as response:
                if response.next_request is None:
                    self._require_success(response, is_login=body is not None)
                    return _content(response)
                url = response.next_request.url
        raise SourceError(Message("sources.endless_redirects"))

    def _require_success(self, response: httpx.Response, is_login: bool) -> None:
        status = response.status_code
        if status == 429:
            raise _RateLimitError(_retry_after(response))
        if status in _TRANSIENT:
            raise TransientError(Message("sources.server_failed", status=status))
        if status in (401, 403) or (is_login and status == 400):
            raise RefusedError(Message("sources.access_refused", status=status, remedy=self._remedy))
        if status != 200:
            # Kobo and Epicollect5 answer 404 for a private project, too.
            raise RefusedError(Message("sources.other_status", status=status))


def _retry_after(response: httpx.Response) -> float:
    value = response.headers.get("Retry-After", "60")
    try:
        return int(value) if value.isdigit() else parsedate_to_datetime(value).timestamp() - time.time()
    except ValueError:
        return 0


def _content(response: httpx.Response) -> bytes:
    content, deadline = bytearray(), time.monotonic() + _LONGEST_DOWNLOAD_SECONDS
    for chunk in response.iter_bytes():
        content += chunk
        if len(content) > limits.MAX_FILE_BYTES:
            raise SourceError(Message("sources.too_large", megabytes=limits.MAX_FILE_BYTES // limits.MEGABYTE))
        if time.monotonic() > deadline:
            raise SourceError(Message("sources.too_slow"))
    return bytes(content)
