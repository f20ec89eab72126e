"""`python guard.py SECONDS COMMAND...` runs the command until standard input closes, then ends all it started.

The input closes however the test run ends, even if it is killed. The command is asked to stop, and has
SECONDS to do so. Kernels leave their server's process group, so they are found as descendants.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import psutil

HUNG = 3
"""The exit status if the command had to be killed."""
_PR_SET_CHILD_SUBREAPER = 36


def main(patience, command):
    if sys.platform == "linux":
        # Orphans become our children, so even the kernels of a server that crashed are found.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    over = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: over.set())
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    for wait in (process.wait, lambda: os.read(0, 1)):
        threading.Thread(target=lambda wait=wait: (wait(), over.set()), daemon=True).start()
    over.wait()

    guard = psutil.Process()
    known = guard.children(recursive=True)
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(patience)
    hung = process.returncode is None
    # Again and again, since one of them may be starting another.
    while left := {*known, *guard.children(recursive=True)}:
        for each in left:
            with suppress(psutil.NoSuchProcess):
                each.kill()
        psutil.wait_procs(left, timeout=1)
        known = []
    return HUNG if hung else 0


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), sys.argv[2:]))
