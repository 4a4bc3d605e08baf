"""Windows' own dialogs. Unlike a console they can show Khmer, and the embeddable Python has no Tk."""

import ctypes
import threading
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_int, c_size_t, c_ssize_t, c_uint, c_void_p, c_wchar_p
from pathlib import Path

TITLE = "TB Planner"
ICON = Path(__file__).with_name("icon.ico")
OPEN_BUTTON = 100
STOP_BUTTON = 101

# These keep the names that they have in Windows' documentation.
_TDF_USE_HICON_MAIN = 0x2
_TDF_ALLOW_DIALOG_CANCELLATION = 0x8
_TDF_SHOW_MARQUEE_PROGRESS_BAR = 0x400
_TDF_CAN_BE_MINIMIZED = 0x8000
_TDN_CREATED = 0
_TDN_BUTTON_CLICKED = 2
_TDM_CLICK_BUTTON = 0x466
_TDM_SET_PROGRESS_BAR_MARQUEE = 0x46B
_S_OK = 0
_S_FALSE = 1
_MB_ICONWARNING = 0x30
_MB_SETFOREGROUND = 0x10000
_IMAGE_ICON = 1
_LR_LOADFROMFILE = 0x10
_LR_DEFAULTSIZE = 0x40

_Callback = ctypes.CFUNCTYPE(c_int, c_void_p, c_uint, c_size_t, c_ssize_t, c_ssize_t)


class _Button(ctypes.Structure):
    _pack_ = 1
    _layout_ = "ms"
    _fields_ = (("nButtonID", c_int), ("pszButtonText", c_wchar_p))


class _TaskDialogConfig(ctypes.Structure):
    _pack_ = 1
    _layout_ = "ms"
    _fields_ = (
        ("cbSize", c_uint),
        ("hwndParent", c_void_p),
        ("hInstance", c_void_p),
        ("dwFlags", c_int),
        ("dwCommonButtons", c_int),
        ("pszWindowTitle", c_wchar_p),
        ("hMainIcon", c_void_p),
        ("pszMainInstruction", c_wchar_p),
        ("pszContent", c_wchar_p),
        ("cButtons", c_uint),
        ("pButtons", ctypes.POINTER(_Button)),
        ("nDefaultButton", c_int),
        ("cRadioButtons", c_uint),
        ("pRadioButtons", c_void_p),
        ("nDefaultRadioButton", c_int),
        ("pszVerificationText", c_wchar_p),
        ("pszExpandedInformation", c_wchar_p),
        ("pszExpandedControlText", c_wchar_p),
        ("pszCollapsedControlText", c_wchar_p),
        ("hFooterIcon", c_void_p),
        ("pszFooter", c_wchar_p),
        ("pfCallback", _Callback),
        ("lpCallbackData", c_ssize_t),
        ("cxWidth", c_uint),
    )


def warn(text: str) -> None:
    """Show a message, and wait until it has been read."""
    ctypes.CDLL("user32").MessageBoxW(None, text, TITLE, _MB_ICONWARNING | _MB_SETFOREGROUND)


class Window:
    """A dialog on a thread of its own. `on_stop` is called if the user closes it. With no `on_open` it looks busy."""

    def __init__(
        self,
        heading: str,
        text: str,
        buttons: dict[int, str],
        on_stop: Callable[[], object],
        on_open: Callable[[], object] | None = None,
    ) -> None:
        self._on_stop = on_stop
        self._on_open = on_open
        self._user32 = ctypes.CDLL("user32")
        self._handle = c_void_p()
        self._is_closing = False
        self._has_appeared = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(heading, text, buttons), daemon=True)
        self._thread.start()
        self._has_appeared.wait()

    def close(self) -> None:
        """Take the window away, without stopping anything."""
        self._is_closing = True
        if self._handle:
            self._user32.PostMessageW(self._handle, _TDM_CLICK_BUTTON, c_size_t(STOP_BUTTON), None)
            self._thread.join(timeout=5)

    def _run(self, heading: str, text: str, buttons: dict[int, str]) -> None:
        with suppress(AttributeError, OSError):  # if Windows gives its older library of controls
            self._show(heading, text, buttons)
        was_shown = self._has_appeared.is_set()
        self._handle = c_void_p()
        self._has_appeared.set()
        if not was_shown:
            if not self._on_open:
                return
            warn(f"{heading}\n\n{text}")  # there must still be a way to stop it
        if not self._is_closing:
            self._on_stop()

    def _show(self, heading: str, text: str, buttons: dict[int, str]) -> None:
        flags = _TDF_USE_HICON_MAIN | _TDF_ALLOW_DIALOG_CANCELLATION | _TDF_CAN_BE_MINIMIZED
        self._user32.LoadImageW.restype = c_void_p
        config = _TaskDialogConfig(
            cbSize=ctypes.sizeof(_TaskDialogConfig),
            dwFlags=flags if self._on_open else flags | _TDF_SHOW_MARQUEE_PROGRESS_BAR,
            pszWindowTitle=TITLE,
            hMainIcon=self._user32.LoadImageW(None, str(ICON), _IMAGE_ICON, 0, 0, _LR_LOADFROMFILE | _LR_DEFAULTSIZE),
            pszMainInstruction=heading,
            pszContent=text,
            cButtons=len(buttons),
            pButtons=(_Button * len(buttons))(*(_Button(number, label) for number, label in buttons.items())),
            pfCallback=_Callback(self._notified),
        )
        ctypes.CDLL("comctl32").TaskDialogIndirect(ctypes.byref(config), None, None, None)

    def _notified(self, handle: int, notification: int, button: int, _detail: int, _data: int) -> int:
        if notification == _TDN_CREATED:
            self._handle = c_void_p(handle)
            if not self._on_open:
                self._user32.PostMessageW(self._handle, _TDM_SET_PROGRESS_BAR_MARQUEE, c_size_t(1), None)
            self._has_appeared.set()
        if notification == _TDN_BUTTON_CLICKED and button == OPEN_BUTTON and self._on_open:
            self._on_open()
            return _S_FALSE  # the dialog stays
        return _S_OK
