"""A file that grows, and ends with the same few bytes at every moment."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path


class CrashSafeFile:
    """The `seal` is moved on before the data is written, so a kill leaves it in place.

    A write that fails is taken back, which needs no free space.
    """

    def __init__(self, path: Path, head: bytes, seal: bytes) -> None:
        self._seal = seal
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self.end = len(head)
        """Where the seal starts."""
        try:
            self._write(head + seal, 0)
        except OSError:
            self.close()
            path.unlink()
            raise

    def append(self, data: bytes) -> None:
        """`data` is at least as long as the seal."""
        size = len(self._seal)
        try:
            self._write(self._seal, self.end + len(data))
            self._write(data[size:], self.end + size)
            self._write(data[:size], self.end)
        except OSError:
            self._take_back()
            raise
        self.end += len(data)

    def replace_seal(self, parts: Iterable[bytes]) -> None:
        """End with `parts` instead. Nothing may be appended after this."""
        at = self.end
        try:
            for part in parts:
                self._write(part, at)
                at += len(part)
        except OSError:
            self._take_back()
            raise

    def free_bytes(self) -> float:
        """Infinite on a file system that does not say."""
        disk = os.fstatvfs(self._file)
        return disk.f_bavail * disk.f_frsize if disk.f_blocks else float("inf")

    def sync(self) -> None:
        os.fsync(self._file)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._file)

    def _write(self, data: bytes, at: int) -> None:
        done = 0
        while done < len(data):
            done += os.pwrite(self._file, data[done:], at + done)

    def _take_back(self) -> None:
        with contextlib.suppress(OSError):
            os.ftruncate(self._file, self.end + len(self._seal))
            self._write(self._seal, self.end)
