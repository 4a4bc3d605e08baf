"""Runs under Wine, as the person at the screen: `read` prints TB Planner's windows, and `press TEXT` clicks in them."""

import ctypes
import json
import sys
from ctypes import c_int, c_void_p

user32 = ctypes.CDLL("user32")
Visitor = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)
WM_GETTEXT = 0x0D
WM_COMMAND = 0x111


def listed(enumerate_windows, *parent):
    found = []
    enumerate_windows(*parent, Visitor(lambda handle, _data: found.append(c_void_p(handle)) or 1), None)
    return found


def inside(window):
    return listed(user32.EnumChildWindows, window)


def text_of(handle):
    text = ctypes.create_unicode_buffer(2000)
    user32.SendMessageW(handle, WM_GETTEXT, len(text), text)
    return text.value


visible = filter(user32.IsWindowVisible, listed(user32.EnumWindows))
windows = [handle for handle in visible if "TB Planner" in text_of(handle)]
if sys.argv[1] == "read":
    print(json.dumps([" | ".join(filter(None, map(text_of, inside(window)))) for window in windows]))
else:
    for window in windows:
        for control in inside(window):
            if text_of(control) == sys.argv[2]:
                user32.PostMessageW(window, WM_COMMAND, user32.GetDlgCtrlID(control), control)
