"""UDP on this machine alone."""

from __future__ import annotations

import contextlib
import socket

from seahold.drivers.settings import LOOPBACK

_CHUNK = 65_536


def bound() -> socket.socket:
    made = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    made.bind((LOOPBACK, 0))
    return made


def free_port() -> int:
    with bound() as probe:
        return int(probe.getsockname()[1])


class UdpLink:
    """It sends to the port `peer`, or with none to whoever spoke last. It never blocks."""

    def __init__(self, peer: int = 0) -> None:
        self._socket = bound()
        self._socket.setblocking(False)
        self.port: int = self._socket.getsockname()[1]
        self._peer, self._answers = peer, not peer

    def read(self) -> bytes:
        data = b""
        with contextlib.suppress(OSError):
            while True:
                more, (_, port) = self._socket.recvfrom(_CHUNK)
                data, self._peer = data + more, port if self._answers else self._peer
        return data

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            self._socket.sendto(data, (LOOPBACK, self._peer))

    def close(self) -> None:
        self._socket.close()
