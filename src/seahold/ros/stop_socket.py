"""A short way for `seahold estop` to the supervisor on this machine, while DDS is still starting.

It is a datagram to an abstract Unix socket, which only Linux has. It can do nothing but stop.
"""

from __future__ import annotations

import contextlib
import socket
import zlib


def _address(domain: int, namespace: str) -> str:
    return f"\0seahold-estop-{domain}-{zlib.crc32(ascii(namespace.strip('/')).encode()):x}"


def _socket() -> socket.socket:
    made = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    made.setblocking(False)
    return made


def send_stop(domain: int, namespace: str) -> bool:
    """Returns whether a supervisor was there to take it."""
    with contextlib.suppress(OSError), _socket() as line:
        return bool(line.sendto(b"estop", _address(domain, namespace)))
    return False


class StopListener:
    """If its address cannot be had it hears nothing, and a stop comes by DDS alone."""

    def __init__(self, domain: int, namespace: str) -> None:
        self._socket = _socket()
        with contextlib.suppress(OSError):
            self._socket.bind(_address(domain, namespace))

    def has_heard(self) -> bool:
        """Since the last call."""
        try:
            return self._socket.recv(16) == b"estop"
        except OSError:
            return False

    def close(self) -> None:
        self._socket.close()
