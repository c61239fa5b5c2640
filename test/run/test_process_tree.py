import shlex
import signal
import sys

import pytest
from support.ros import wait_for

from shsvl_ros.run.process_tree import COMMAND


def behind_a_shell(handler):
    """A process that no signal to the shell, or to the shell's group, would reach."""
    code = (
        "import os, signal; os.setpgid(0, 0); "
        f"signal.signal(signal.SIGTERM, {handler}); "
        "print('ready', flush=True); signal.alarm(120); signal.pause(); print('tidied up')"
    )
    return "sh", "-c", shlex.join([sys.executable, "-c", code]) + "; echo unwound"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM], ids=lambda s: s.name)
def test_a_signal_reaches_the_innermost_process(place, ending):
    tree = place.start(*COMMAND, *behind_a_shell("lambda *_: None"))
    wait_for(lambda: "ready" in place.output())
    tree.send_signal(ending)
    assert tree.wait(60) == 0
    assert place.output().split("\n") == ["ready", "tidied up", "unwound", ""]
    assert not place.running()


def test_a_process_that_ignores_it_is_killed(place):
    tree = place.start(*COMMAND, *behind_a_shell("signal.SIG_IGN"))
    wait_for(lambda: "ready" in place.output())
    tree.send_signal(signal.SIGINT)
    tree.wait(60)
    assert not place.running()


def test_the_death_of_the_launcher_ends_it_all(place):
    kept = shlex.join([*COMMAND, *behind_a_shell("lambda *_: None")])
    launcher = place.start("sh", "-c", f"{kept}; true")
    wait_for(lambda: "ready" in place.output())
    launcher.kill()
    wait_for(lambda: not place.running(), "every process to end")
    assert "tidied up" in place.output()


@pytest.mark.parametrize(("status", "ours"), [(0, 0), (7, 1)])
def test_what_a_command_leaves_behind_is_ended_and_its_failure_passed_on(place, status, ours):
    assert place.start(*COMMAND, "sh", "-c", f"sleep 120 & exit {status}").wait(60) == ours
    assert not place.running()
