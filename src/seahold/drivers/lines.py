"""A serial port or a socket that never blocks, and opens itself again when it drops."""

from __future__ import annotations

import contextlib
import os
import queue
import select
import socket
import threading
import time
from typing import Any

from seahold.core.signals import Event
from seahold.drivers.settings import LineSettings, host_and_port

RETRY_S = 0.5
SILENCE_S = 5.0
"""After this a line counts as dropped: a pulled cable closes no TCP connection."""
_CONNECT_S = 3.0
_CHUNK = 65_536
_MOST_CHUNKS = 64  # In one read, so that a flood cannot hold up a watchdog.


class Line:
    """`trouble` is empty while bytes are arriving. Times are those of `time.monotonic`."""

    def __init__(self, settings: LineSettings) -> None:
        self.label = settings.label
        self.trouble = "nothing heard yet"
        self._settings = settings
        self._port: Any = None
        self._peer: Any = None
        self._attempts: queue.SimpleQueue[Any] | None = None
        self._retry_at = self._heard_at = 0.0
        self._told_up: bool | None = None
        self._has_failed = False

    def read(self) -> bytes:
        """Whatever has arrived."""
        if self._port is None and not self._opened():
            return b""
        data = b""
        try:
            for _ in range(_MOST_CHUNKS):
                if not select.select([self._port], [], [], 0)[0]:
                    break
                data += self._receive()
        except BlockingIOError:
            pass
        except OSError as error:
            self._drop(_cause(error))
            return data
        if data:
            self.trouble, self._heard_at = "", time.monotonic()
        elif time.monotonic() - self._heard_at > SILENCE_S:
            self._drop(f"silent for {SILENCE_S:g} s")
            self._retry_at = 0.0
        return data

    def write(self, data: bytes) -> None:
        """What cannot go now is dropped: a late command is worse than none.

        UDP answers whoever spoke last.
        """
        with contextlib.suppress(OSError):  # The next read finds a line that has gone.
            if self._port and not self._settings.udp:
                os.write(self._port.fileno(), data)
            elif self._port and self._peer:
                self._port.sendto(data, self._peer)

    def close(self) -> None:
        port, self._port, self._peer = self._port, None, None
        if port is not None:
            with contextlib.suppress(OSError):
                port.close()

    def news(self, t: float) -> list[Event]:
        """An event if the line has come up or gone down since the last call."""
        up = not self.trouble
        if up == self._told_up or not (up or self._has_failed):
            return []
        self._told_up = up
        details = {"line": self.label}
        if up:
            return [Event(t, "line_up", f"Hearing {self.label}.", details)]
        return [Event(t, "line_down", f"{self.label}: {self.trouble}. Trying again.", details)]

    def _receive(self) -> bytes:
        data: bytes
        if self._settings.udp:
            data, self._peer = self._port.recvfrom(_CHUNK)
        elif not (data := os.read(self._port.fileno(), _CHUNK)):
            raise OSError("the other end has gone")
        return data

    def _drop(self, cause: str) -> None:
        self.close()
        self.trouble, self._has_failed = cause, True
        self._retry_at = time.monotonic() + RETRY_S

    def _opened(self) -> bool:
        """Opening may take seconds, as when a name is looked up, so a thread does it."""
        if self._attempts is None:
            if time.monotonic() >= self._retry_at:
                self._attempts = queue.SimpleQueue()
                threading.Thread(target=self._open, args=[self._attempts], daemon=True).start()
            return False
        if self._attempts.empty():
            return False
        outcome, self._attempts = self._attempts.get(), None
        if isinstance(outcome, Exception):
            self._drop(_cause(outcome))
            return False
        self._port, self._heard_at = outcome, time.monotonic()
        return True

    def _open(self, outcomes: queue.SimpleQueue[Any]) -> None:
        try:
            outcomes.put(_connect(self._settings))
        except Exception as error:  # pyserial lets termios' own errors through.
            outcomes.put(error)


def _connect(settings: LineSettings) -> Any:
    if settings.serial and settings.baud:
        import serial

        return serial.Serial(settings.serial, settings.baud, timeout=0, exclusive=True)
    address = host_and_port(settings.udp or settings.tcp or "")
    if settings.tcp:
        port = socket.create_connection(address, _CONNECT_S)
        port.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    else:
        family = socket.AF_INET6 if ":" in address[0] else socket.AF_INET
        port = socket.socket(family, socket.SOCK_DGRAM)
        try:
            port.bind(address)
        except OSError:
            port.close()
            raise
    port.setblocking(False)
    return port


def _cause(error: Exception) -> str:
    if "exclusively lock" in str(error):
        return "another program has it open"
    number = getattr(error, "errno", None) or 0
    words = os.strerror(number) if number > 0 else getattr(error, "strerror", None) or str(error)
    return words[:1].lower() + words[1:]
