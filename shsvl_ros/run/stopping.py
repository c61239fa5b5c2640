"""Turns Ctrl-C into a flag, so that a process can finish its step and clean up."""

import atexit
import signal

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Stop:
    """Takes over the signals that end a process; `requested` turns true when one comes."""

    def __init__(self) -> None:
        self.requested = False
        for number in SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._request)
                # Python drops its handlers as it exits, and `ros2 launch` may signal twice.
                atexit.register(signal.signal, number, signal.SIG_IGN)
        # The supervisor starts nodes with these signals blocked, until the handlers are installed.
        signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)

    def _request(self, *_: object) -> None:
        self.requested = True
