"""A process that is stuck in a library still ends. The library here is libc, and holds the lock."""

import os
import subprocess
import sys

import psutil

CHILD = """
import ctypes, signal, sys
from seahold.core import lifetime
signal.signal(signal.SIGTERM, lambda *_: None)
lifetime.end_with_parent()
lifetime.end_after_signal()
libc, mutex = getattr(ctypes, sys.argv[1])(None), ctypes.create_string_buffer(64)
libc.pthread_mutex_lock(mutex)
print("stuck", flush=True)
libc.pthread_mutex_lock(mutex)
"""
RUNNER = """
import os, subprocess, sys
environment = {**os.environ, "SEAHOLD_PARENT_PID": str(os.getpid())}
subprocess.run([sys.executable, "-c", sys.argv[1], "PyDLL"], env=environment)
"""


def test_a_stuck_process_ends_with_its_parent_and_after_sigterm():
    environment = {k: v for k, v in os.environ.items() if k != "SEAHOLD_PARENT_PID"}
    runner, alone = (
        psutil.Popen([sys.executable, "-c", *words], stdout=subprocess.PIPE, env=environment)
        for words in ((RUNNER, CHILD), (CHILD, "CDLL"))
    )
    assert runner.stdout.readline() == alone.stdout.readline() == b"stuck\n"
    (orphan,) = runner.children()
    psutil.wait_procs([orphan], timeout=0.2)
    runner.kill()
    alone.terminate()
    _, alive = psutil.wait_procs([runner, alone, orphan], timeout=10)
    left = [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]
    for each in left:
        each.kill()
    assert not left
