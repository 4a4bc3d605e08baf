"""A visitor without a browser: it speaks Streamlit's protocol, and times each answer on loopback."""

import secrets
import time
from dataclasses import dataclass
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from pages.components.frame.gate import COOKIE


@dataclass(frozen=True)
class Answer:
    milliseconds: float  # from the request to the end of the script, which bounds the server's time from above
    kilobytes: float  # uncompressed, and with nothing cached by the client
    errors: int


class Client:
    def __init__(self, port: int, page: str) -> None:
        headers = {"Cookie": f"{COOKIE}={secrets.token_hex(16)}"}
        self._socket = connect(
            f"ws://127.0.0.1:{port}/_stcore/stream", additional_headers=headers, max_size=None, proxy=None
        )
        self._page, self._ids = page, dict[str, str]()
        self.first = self.send()

    def send(self, **widgets: Any) -> Answer:
        """Set widgets by key. A list is a slider's value, a tuple a row of buttons', True a press, text a choice."""
        request = BackMsg()
        request.rerun_script.page_name = self._page
        for key, value in widgets.items():
            state = request.rerun_script.widget_states.widgets.add(id=self._ids[key])
            if isinstance(value, list):
                state.double_array_value.data.extend(value)
            elif isinstance(value, tuple):
                state.string_array_value.data.extend(value)
            elif isinstance(value, float):
                state.double_value = value
            elif value is True:
                state.trigger_value = True
            else:
                state.string_value = value
        size = errors = 0
        start = time.perf_counter()
        self._socket.send(request.SerializeToString())
        while True:
            frame = self._socket.recv(timeout=120, decode=False)
            size += len(frame)
            message = ForwardMsg.FromString(frame)
            if (
                message.WhichOneof("type") == "script_finished"
                and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                return Answer(1000 * (time.perf_counter() - start), size / 1000, errors)
            if tabs := message.delta.add_block.id:
                self._ids[tabs.split("-", 2)[-1]] = tabs
            if kind := message.delta.new_element.WhichOneof("type"):
                element = getattr(message.delta.new_element, kind)
                errors += kind == "exception" or (kind == "html" and "tb-notice tb-error" in element.body)
                if widget := getattr(element, "id", ""):
                    self._ids[widget.split("-", 2)[-1]] = widget

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_exception: object) -> None:
        self._socket.close()
