"""Real processes, started as a user would, and never left behind."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from support.ros import wait_for

ROOT = Path(__file__).resolve().parents[2]
SHSVL = (sys.executable, "-m", "shsvl_ros")


class Workplace:
    """Starts processes in one folder, by which they and their descendants are then known."""

    def __init__(self, folder):
        folder.mkdir()
        self.folder, self._log, self._started = folder.resolve(), folder / "output.txt", []

    def start(self, *command, **variables):
        """Start a command with a process group of its own, as a shell would."""
        if sys.executable in " ".join(map(str, command)):
            variables["PYTHONPATH"] = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                command,
                cwd=self.folder,
                env=os.environ | variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._started.append(process)
        return process

    def shsvl(self, *words, **variables):
        return self.start(*SHSVL, *words, **variables)

    def scenario(self, **sections):
        """Write a scenario file, and return the argument that names it."""
        (self.folder / "my swarm.yaml").write_text(json.dumps(sections))
        return "config:=my swarm.yaml"

    def output(self):
        return self._log.read_text(errors="replace") if self._started else ""

    def url(self):
        """Wait for a page to be announced, and return its address."""
        pattern = re.compile(r"http://127\.0\.0\.1:\d+/")
        wait_for(lambda: pattern.search(self.output()), "the page's address")
        return pattern.search(self.output())[0]

    def running(self, word=None):
        """Return the ids of our live processes, or of those with `word` among their arguments."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                ours = (process / "cwd").readlink() == self.folder
                if ours and word in (None, *(process / "cmdline").read_text().split("\0")):
                    found.append(int(process.name))
        return found

    def ends_cleanly(self, process, interrupt=True):
        """Press Ctrl-C if asked, and check the exit, the output and that nothing is left."""
        if interrupt:
            os.killpg(process.pid, signal.SIGINT)
        assert process.wait(120) == 0
        assert "Traceback" not in self.output()
        assert "ERROR" not in self.output()
        assert self.running() == []

    def close(self):
        def all_gone():
            for process in (left := self.running()):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(process, signal.SIGKILL)
            return not left

        wait_for(all_gone, "our processes to die")
        for process in self._started:
            process.wait()
        print(self.output())
