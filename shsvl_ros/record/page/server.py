"""Serves the page on localhost only. The server is read-only: no request changes any state."""

import contextlib
import os
import threading
import webbrowser
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from shsvl_ros.errors import InputError
from shsvl_ros.record.page.film import Playback

_ADDRESS = "127.0.0.1"
_POLICY = "default-src 'unsafe-inline' data:; connect-src 'self'; form-action 'none'"
"""The content security policy. A run folder's page is untrusted, so it may load nothing remote."""


class PageServer(ThreadingHTTPServer):
    """Serves `source`: a finished page, or a function that returns the film of a live run.

    Port 0 picks any free port.
    """

    def __init__(self, source: bytes | Callable[[], Playback], port: int = 0) -> None:
        try:
            super().__init__((_ADDRESS, port), _Handler)
        except (OSError, OverflowError) as error:
            raise InputError(f"cannot serve the page on port {port}: {error}") from None
        self.url = f"http://{_ADDRESS}:{self.server_port}/"
        self._source, self._drawing = source, threading.Lock()
        threading.Thread(target=self.serve_forever, args=(0.1,), name="page", daemon=True).start()

    def open_browser(self) -> None:
        """Open the page, if this is a desktop."""
        if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
            threading.Thread(target=webbrowser.open, args=(self.url,), daemon=True).start()

    def close(self) -> None:
        """Stop serving."""
        self.shutdown()
        with self._drawing:
            self.server_close()

    def answer(self, target: str) -> tuple[str, bytes] | None:
        """Return the type and the content at `target`, if there is any."""
        url, source = urlsplit(target), self._source
        if isinstance(source, bytes):
            return ("text/html", source) if url.path == "/" else None
        from shsvl_ros.record.page.document import news_of, page_of  # matplotlib is slow to load

        with self._drawing:
            if url.path == "/":
                return "text/html", page_of(source(), live=True)
            if url.path == "/news":
                query = dict(parse_qsl(url.query))
                after, chart = float(query.get("after", "-inf")), "chart" in query
                return "application/json", news_of(source(), after, chart)
        return None


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 10

    def handle(self) -> None:
        with contextlib.suppress(OSError):  # The browser has closed the connection.
            super().handle()

    def do_GET(self) -> None:
        # Against DNS rebinding: another site could point its name here, and so read the page.
        if self.headers.get("Host", "").partition(":")[0] not in (_ADDRESS, "localhost"):
            return self.send_error(HTTPStatus.FORBIDDEN)
        try:
            found = self.server.answer(self.path)
        except ValueError:
            return self.send_error(HTTPStatus.BAD_REQUEST)
        if found is None:
            return self.send_error(HTTPStatus.NOT_FOUND)
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{found[0]}; charset=utf-8")
        self.send_header("Content-Length", str(len(found[1])))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Security-Policy", _POLICY)
        self.end_headers()
        self.wfile.write(found[1])
        return None

    def log_message(self, *_: object) -> None:
        pass
