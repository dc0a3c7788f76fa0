"""What a request must show before it is answered or stored: this host, this origin and the token."""

import secrets
from typing import Any

from tornado import httputil, web

MAX_UPLOAD_MB = 250
_MOST_FIELDS = 20_000
OWN_CONTENT = "default-src 'self'; img-src 'self' data:; form-action 'self'; frame-ancestors 'self'"


@web.stream_request_body
class Guarded(web.RequestHandler):
    """The body is streamed, so that `prepare` can refuse a request from its headers alone."""

    policy = OWN_CONTENT

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", self.policy)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Referrer-Policy", "same-origin")

    def prepare(self) -> None:
        headers, token, port = self.request.headers, self.settings["token"], self.settings["port"]
        host = headers.get("Host")
        if host not in (f"127.0.0.1:{port}", f"localhost:{port}"):
            raise Refusal(403, "troutbook answers only at the address that it printed.")
        if headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise Refusal(403, "troutbook answers only its own pages.")
        # Browsers share a host's cookies among its ports.
        cookie = f"troutbook-{port}"
        offered = [
            self.get_query_argument("token", ""),
            headers.get("Authorization", "").removeprefix("token "),
        ]
        if any(secrets.compare_digest(text.encode(), token.encode()) for text in offered):
            self.set_cookie(cookie, token, httponly=True, samesite="Lax")
        elif not secrets.compare_digest((self.get_cookie(cookie) or "").encode(), token.encode()):
            raise Refusal(
                403, "Open the whole address that troutbook printed when it started, token included."
            )
        size = headers.get("Content-Length", "0")
        if size.isdecimal() and float(size) > MAX_UPLOAD_MB * 10**6:
            raise Refusal(413, too_large())
        self._chunks: list[bytes] = []

    def data_received(self, chunk: bytes) -> None:
        self._chunks.append(chunk)

    def parse_body(self) -> None:
        request, body, self._chunks = self.request, b"".join(self._chunks), []
        limits = httputil.ParseBodyConfig(httputil.ParseMultipartConfig(max_parts=_MOST_FIELDS))
        kind = request.headers.get("Content-Type", "")
        try:
            httputil.parse_body_arguments(kind, body, request.arguments, request.files, config=limits)
        except httputil.HTTPInputError:
            raise Refusal(400, "The form arrived damaged. Go back and send it again.") from None

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", [None, None])[1]
        plain = {404: "There is no such page.", 500: "Something failed. The terminal has the details."}
        words = error.words if isinstance(error, Refusal) else plain.get(status_code, "That cannot be done.")
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(words)


class Refusal(web.HTTPError):
    def __init__(self, status: int, words: str) -> None:
        super().__init__(status)
        self.words = words


def too_large() -> str:
    return f"The page takes files of up to {MAX_UPLOAD_MB} MB. Zip a larger one, or give it to troutbook run."
