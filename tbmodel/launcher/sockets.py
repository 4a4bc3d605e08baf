"""The server's own listening socket, which Streamlit makes and does not hand out."""

import gc
import socket
from contextlib import suppress


def answer_without_delay(port: int) -> None:
    """Send short messages at once, on every connection that is accepted at this port from now on.

    Otherwise TCP holds each back until the last is acknowledged, which adds 40 ms or more to a slider's move.
    """
    for candidate in gc.get_objects():
        if type(candidate) is socket.socket and candidate.family in (socket.AF_INET, socket.AF_INET6):
            with suppress(OSError):  # it is closed, or not bound
                if candidate.getsockname()[1] == port:
                    candidate.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
