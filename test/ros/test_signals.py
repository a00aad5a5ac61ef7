import subprocess
import sys

TWICE = """
import signal
from seahold.ros.spin import caught_signals
with caught_signals() as caught:
    signal.raise_signal(signal.SIGINT)
signal.raise_signal(signal.SIGINT)
signal.raise_signal(signal.SIGTERM)
assert caught == [signal.SIGINT]
"""


def test_a_second_signal_does_not_kill_a_node_that_is_ending():
    assert subprocess.run([sys.executable, "-c", TWICE]).returncode == 0
