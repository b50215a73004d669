"""Windows announces a closed console and the end of a session, and kills the process when the handler returns."""

import ctypes
import functools
import signal
import sys
import threading
import time
from ctypes import wintypes

assert sys.platform == "win32"

_CTRL_CLOSE_EVENT = 2  # below it are Ctrl-C and Ctrl-Break, which Python knows; above it log-off and shutdown
_WM_ENDSESSION = 0x16
_GWLP_WNDPROC = -4
_BEFORE_OTHER_PROGRAMS = 0x3FF  # such as a launcher, which takes its Python with it
_GRACE_S = 5  # all that Windows allows

_MESSAGE = (wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
_kernel32, _user32 = ctypes.WinDLL("kernel32"), ctypes.WinDLL("user32")


def _interrupt_and_wait() -> None:
    signal.raise_signal(signal.SIGINT)
    time.sleep(_GRACE_S)  # the main thread ends the process sooner


@ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)
def _on_console_event(event: int) -> bool:
    if event >= _CTRL_CLOSE_EVENT:
        _interrupt_and_wait()
    return event >= _CTRL_CLOSE_EVENT


@ctypes.WINFUNCTYPE(wintypes.LPARAM, *_MESSAGE)
def _on_message(window: int, message: int, wparam: int, lparam: int) -> int:
    if message == _WM_ENDSESSION and wparam:
        _interrupt_and_wait()
    return int(_user32.DefWindowProcW(window, message, wparam, lparam))


def _keep_hidden_window() -> None:
    """A process that has loaded user32, as any with ctypes has, learns of a log-off only through a window."""
    _user32.DefWindowProcW.argtypes, _user32.DefWindowProcW.restype = _MESSAGE, wintypes.LPARAM
    _user32.CreateWindowExW.restype = wintypes.HWND
    if window := _user32.CreateWindowExW(0, "STATIC", "pzb", 0, 0, 0, 0, 0, None, None, None, None):
        set_field = getattr(_user32, "SetWindowLongPtrW", _user32.SetWindowLongW)  # the latter in 32 bits
        set_field(wintypes.HWND(window), _GWLP_WNDPROC, _on_message)
        message = ctypes.byref(wintypes.MSG())
        while _user32.GetMessageW(message, None, 0, 0) > 0:
            _user32.DispatchMessageW(message)


@functools.cache
def interrupt_on_close() -> None:
    """For the rest of the process: removing a handler would wait for one that runs."""
    _kernel32.SetConsoleCtrlHandler(_on_console_event, True)
    _kernel32.SetProcessShutdownParameters(_BEFORE_OTHER_PROGRAMS, 0)
    threading.Thread(target=_keep_hidden_window, daemon=True).start()
