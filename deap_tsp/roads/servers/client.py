"""Requests to one server: its key, its patience and its errors."""

import math
import os
import time
from contextlib import suppress
from typing import Any
from urllib.parse import SplitResult, urlsplit

from deap_tsp.errors import InputError
from deap_tsp.messages import option, shown
from deap_tsp.roads.http import retrying_session

CONNECT_SECONDS, ANSWER_SECONDS = 10.0, 120.0
# The pauses before them are 0, 1, 2, 4 and so on: 63 s in all, which outlasts a minute's quota.
_RETRIES = 7
_TOO_MANY_REQUESTS, _UNAUTHORISED, _FORBIDDEN = 429, 401, 403
_PASSING_FAULTS = (_TOO_MANY_REQUESTS, 502, 503, 504)


class Refusal(OSError):
    """An answer that is an error. `code` is the engine's own, or else the HTTP status."""

    def __init__(self, message: str, status: int, body: Any) -> None:
        super().__init__(message)
        self.status, self.body = status, body if isinstance(body, dict) else {}
        self.code = complaint_in(self.body)[0] or status

    @property
    def wants_key(self) -> bool:
        return self.status in (_UNAUTHORISED, _FORBIDDEN)


def split_url(url: str, keyword: str) -> SplitResult:
    """No error repeats a URL: it may hold a key."""
    with suppress(ValueError):
        if (parts := urlsplit(url.strip())).hostname and parts.port != 0 and url.strip().isprintable():
            return parts
    raise InputError(f"{option(keyword)}: this is not a valid URL, such as http://localhost:5000")


def complaint_in(body: dict[str, Any]) -> tuple[Any, str]:
    """The code and the text of an error from any of the engines."""
    inner = body["error"] if isinstance(body.get("error"), dict) else body
    code = inner.get("error_code") or inner.get("code")
    return code if isinstance(code, int | str) else None, str(
        inner.get("message") or inner.get("error") or ""
    )


class Client:
    def __init__(self, base: str, key_variable: str = "", retries: int = _RETRIES, pause: float = 0) -> None:
        """:param pause: The seconds from any answer to the next request, at least."""
        self._pause, self._answered = pause, -math.inf
        self.base, self._key_variable, self._retries, self._session = base, key_variable, retries, None
        self._key = os.environ.get(key_variable, "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise InputError(f"{key_variable} holds characters that no key has; copy the key again")

    def ask(self, path: str, body: Any = None, *, is_brief: bool = False) -> Any:
        """The JSON that answers a GET, or a POST of `body`."""
        response = self._send(path, body, CONNECT_SECONDS if is_brief else ANSWER_SECONDS)
        try:
            answer = response.json()
        except (ValueError, RecursionError):
            answer = None
        if response.status_code != 200 or answer is None:
            raise Refusal(self._refusal(response, answer), response.status_code, answer)
        return answer

    def quoted(self, text: str) -> str:
        """A server's words, in which it may repeat the key."""
        for secret in self._key.split()[-1:]:
            text = text.replace(secret, "***")
        return shown(text, 200)

    def _send(self, path: str, body: Any, seconds: float) -> Any:
        import requests

        session = self._session = self._session or retrying_session(
            self._retries, _PASSING_FAULTS, read_retries=1, least_pause=self._pause
        )
        time.sleep(max(self._answered + self._pause - time.monotonic(), 0))
        try:
            # A redirect would take the stops, and perhaps the key, to a host that the user did not name.
            return session.request(
                "GET" if body is None else "POST",
                self.base + path,
                json=body,
                auth=self._sign if self._key else None,
                timeout=(CONNECT_SECONDS, seconds),
                allow_redirects=False,
            )
        except requests.RequestException as error:
            raise OSError(f"{self.base}: {self._failure(error, seconds)}") from None
        finally:
            self._answered = time.monotonic()

    def _sign(self, request: Any) -> Any:
        request.headers["Authorization"] = self._key
        return request

    def _failure(self, error: BaseException, seconds: float) -> str:
        while cause := error.__cause__ or error.__context__:
            error = cause
        if isinstance(error, TimeoutError):
            return f"the server did not answer within {seconds:g} s"
        return f"no answer from the server: {self.quoted(getattr(error, 'strerror', None) or str(error))}"

    def _refusal(self, response: Any, answer: Any) -> str:
        code, text = complaint_in(answer if isinstance(answer, dict) else {})
        said = self.quoted(f"{code}: {text}" if code else text or response.reason or "")
        fault = f"{self.base} answered with status {response.status_code}, {said}"
        if response.is_redirect:
            return f"{fault}; it points to {self.quoted(response.headers['Location'].split('?')[0])}"
        if response.status_code == _TOO_MANY_REQUESTS:
            return f"{fault}; try later, and the answers so far will be reused"
        if response.status_code == _FORBIDDEN and self._key:
            return f"{fault}; the key in {self._key_variable} is wrong, or its quota for the day is used up"
        if response.status_code in (_UNAUTHORISED, _FORBIDDEN) and self._key_variable:
            return f"{fault}; put a valid key in the environment variable {self._key_variable}"
        return fault if answer is not None or response.status_code != 200 else f"{fault}, but not with JSON"
