"""Prints a run's progress. Write errors are ignored, so a closed terminal loses no run folder."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator

from shsvl_ros.record.recorder import Recorder
from shsvl_ros.record.verdict import verdict

_CLEAR = "\r\x1b[K"
"""The terminal codes that return the cursor and erase the line."""


class Console:
    """Prints status lines, which on a terminal overwrite each other (`in_place`)."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self.in_place = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
        self.closed = False
        """Whether a write has failed, as it does once the reader of a pipe has exited."""

    def status(self) -> None:
        """Show the latest measurement. The cursor goes back, so that a warning overwrites it."""
        line = self._recorder.progress()
        width = shutil.get_terminal_size().columns
        self._print(f"{_CLEAR}{line[: width - 1]}\r" if self.in_place else f"{line}\n")

    def say(self, *lines: str) -> None:
        """Print lines that the next status does not overwrite."""
        self._print(_CLEAR * self.in_place + "".join(f"{line}\n" for line in lines))

    @contextlib.contextmanager
    def page(self, wanted: bool) -> Iterator[None]:
        """Serve the live page during the `with` block, if it is `wanted`."""
        if not wanted:
            yield
            return
        from shsvl_ros.record.page.server import PageServer

        with contextlib.closing(PageServer(self._recorder.film)) as server:
            self.say(f"watch it at {server.url}")
            server.open_browser()
            yield

    def _print(self, text: str) -> None:
        try:
            print(text, end="", flush=True)
        except OSError:
            self.closed = True
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def finish(self) -> None:
        """Print the verdict. In a pipe the status comes last, where scripts look for it."""
        recorder = self._recorder
        files = (
            f"{recorder.path}; open its report.html"
            if recorder.path
            else "none; output:=FOLDER keeps a run"
        )
        lines = [*verdict(recorder.summary()), f"{'files':<12}{files}"]
        lines.insert(0 if sys.stdout.isatty() else len(lines), recorder.progress())
        self.say(*lines)
