"""For Windows' Python: does to the running pzb what Windows does at a closed console or a log-off. Wine does not."""

import ctypes
import sys
from ctypes import wintypes

CTRL_CLOSE_EVENT, WM_QUERYENDSESSION, WM_ENDSESSION, PROCESS_ALL_ACCESS, PATIENCE_MS = 2, 0x11, 0x16, 0x1FFFFF, 5000

kernel32, user32 = ctypes.windll.kernel32, ctypes.windll.user32
window, pid = user32.FindWindowW(None, "pzb"), wintypes.DWORD()
assert user32.GetWindowThreadProcessId(window, ctypes.byref(pid))
process = kernel32.OpenProcess(PROCESS_ALL_ACCESS, False, pid)
if sys.argv[1] == "close":
    routine = ctypes.cast(kernel32.CtrlRoutine, ctypes.c_void_p)
    thread = kernel32.CreateRemoteThread(process, None, 0, routine, CTRL_CLOSE_EVENT, 0, None)
    assert thread
    kernel32.WaitForSingleObject(thread, PATIENCE_MS)
else:
    for message in (WM_QUERYENDSESSION, WM_ENDSESSION):
        user32.SendMessageTimeoutW(window, message, 1, 0, 0, PATIENCE_MS, None)
kernel32.TerminateProcess(process, 99)
