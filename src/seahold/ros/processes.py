"""The nodes of a graph as child processes."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seahold.core.errors import SeaholdError
from seahold.core.lifetime import PARENT

NODE_COMMAND = (sys.executable, "-m", "seahold.ros.main")
_GRACE_S = 5.0


def how_it_ended(status: int) -> str:
    if status < 0:
        return f"was killed by {signal.Signals(-status).name}"
    return f"exited with status {status}"


class Processes:
    """`folder` takes each node's parameters, and its log unless that is left on standard error."""

    def __init__(self, folder: Path, environment: Mapping[str, str], logged: bool = True) -> None:
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self._folder, self._logged = folder, logged
        self.environment = {**os.environ, **environment, PARENT: str(os.getpid())}

    def start(self, name: str, parameters: Mapping[str, Any], *ros_arguments: str) -> None:
        file = self._folder / f"{name}.yaml"
        # JSON is YAML. It writes 1e-05 for a small number, which rcl reads as a float too.
        text = json.dumps({"/**": {"ros__parameters": parameters}}, ensure_ascii=False)
        file.write_text(text, encoding="utf-8")
        arguments = ["--ros-args", "--params-file", str(file), "--disable-external-lib-logs"]
        self.running[name] = self.spawn(name, [*arguments, *ros_arguments])

    def spawn(self, name: str, arguments: list[str]) -> subprocess.Popen[bytes]:
        with self.log(name).open("wb") as log:
            return subprocess.Popen(
                [*NODE_COMMAND, name, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=log if self._logged else sys.stderr,
                stderr=subprocess.STDOUT,
                env=self.environment,
            )

    def log(self, name: str) -> Path:
        return self._folder / f"{name}.log"

    def check(self) -> None:
        """Raise, naming it, if a node has ended."""
        for name, process in self.running.items():
            status = process.poll()
            if status is None:
                continue
            lines = self.log(name).read_text(errors="replace").strip().splitlines()
            said = "".join(f"\n  {line}" for line in lines[-12:] if not line.startswith("[INFO]"))
            raise SeaholdError(
                f"the node '{name}' {how_it_ended(status)}, so the run was stopped{said}"
            )

    def stop(self) -> None:
        for process in self.running.values():
            process.terminate()
        deadline = time.monotonic() + _GRACE_S
        for process in self.running.values():
            try:
                process.wait(max(deadline - time.monotonic(), 0.0))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
