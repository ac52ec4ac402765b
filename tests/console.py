"""Ctrl-C for another process, as a keyboard sends it."""

import signal
import subprocess
import sys

# Windows sends the event to all that share a console, and only from one of them.
_PRESS = """
import ctypes, signal, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
assert kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
"""


def start(command, **options):
    """With pipes for its three streams, and on Windows with a console of its own."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen(command, creationflags=flags, **pipes, **options)


def press_ctrl_c(process):
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-c", _PRESS, str(process.pid)], check=True, capture_output=True)
    else:
        process.send_signal(signal.SIGINT)
