"""Reads an MCAP file from start to end, and gets what it can from one that is torn or damaged."""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import lz4.frame
import zstandard
from mcap import records
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC

from seahold.core.errors import InputError
from seahold.formats.rosbag.label import NAME, Label

MAX_RECORD_BYTES = 256_000_000
"""Of one record, and of one chunk when it is unpacked."""

_RECORD = struct.Struct("<BQ")
_MESSAGE = struct.Struct("<H4xQ8x")
_DAMAGE = (McapError, struct.error, ValueError, OverflowError, RuntimeError, zstandard.ZstdError)

Message = tuple[str, str, float, bytes]
"""Its topic, its type, when it was logged, and its serialised form."""


def is_mcap(path: Path) -> bool:
    with _open(path) as file:
        return file.read(len(MCAP0_MAGIC)) == MCAP0_MAGIC


class BagReader:
    """`label` is None for a bag that seahold did not write."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notices: list[str] = []
        self.progress = 0.0
        self.label: Label | None = None
        self._kinds: dict[int, str] = {}
        self._channels: dict[int, tuple[str, str]] = {}
        if not is_mcap(path):
            raise InputError(
                "this is not a recording: it does not start as an MCAP file does", path
            )
        for opcode, body in self._records():
            if opcode in (Opcode.CHUNK, Opcode.MESSAGE):
                break
            if opcode == Opcode.METADATA:
                self._read_label(body)

    def messages(self) -> Iterator[Message]:
        """In the file's order."""
        self.notices.clear()
        damaged = 0
        for opcode, body in self._records():
            try:
                inner = _split(_unpack(body)) if opcode == Opcode.CHUNK else [(opcode, body)]
                found = [message for record in inner if (message := self._take(*record))]
            except _DAMAGE:
                damaged += 1
            else:
                yield from found
        if damaged:
            self.notices.append(f"Damaged parts of the recording were left out: {damaged}.")

    def _records(self) -> Iterator[tuple[int, bytes]]:
        with _open(self.path) as file:
            size = file.seek(0, io.SEEK_END)
            at = file.seek(len(MCAP0_MAGIC))
            while len(head := file.read(_RECORD.size)) == _RECORD.size:
                opcode, length = _RECORD.unpack(head)
                if opcode in (Opcode.DATA_END, Opcode.FOOTER):
                    return
                if not opcode or length > min(size - at - _RECORD.size, MAX_RECORD_BYTES):
                    break
                at += _RECORD.size + length
                self.progress = at / size
                yield opcode, file.read(length)
        self.notices.append(
            f"The recording breaks off at byte {at:,} of {size:,}. What came before is used."
        )

    def _read_label(self, body: bytes) -> None:
        try:
            record = records.Metadata.read(_stream(body))
        except _DAMAGE:
            return
        if record.name == NAME:
            self.label = Label.from_metadata(record.metadata, self.path)

    def _take(self, opcode: int, body: bytes) -> Message | None:
        if opcode == Opcode.MESSAGE:
            number, t = _MESSAGE.unpack_from(body)
            known = self._channels.get(number)
            return known and (*known, t * 1e-9, body[_MESSAGE.size :])
        if opcode == Opcode.SCHEMA:
            schema = records.Schema.read(_stream(body))
            self._kinds[schema.id] = schema.name
        elif opcode == Opcode.CHANNEL:
            channel = records.Channel.read(_stream(body))
            if channel.message_encoding == "cdr":
                self._channels[channel.id] = channel.topic, self._kinds.get(channel.schema_id, "")
        return None


def _open(path: Path) -> BinaryIO:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file; give the log's own name", path)
        return path.open("rb")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from None


def _stream(body: bytes) -> ReadDataStream:
    return ReadDataStream(io.BytesIO(body))


def _unpack(body: bytes) -> bytes:
    chunk = records.Chunk.read(_stream(body))
    size, content = chunk.uncompressed_size, chunk.data
    if size > MAX_RECORD_BYTES:
        raise ValueError("too large")
    if chunk.compression == "zstd":
        content = zstandard.ZstdDecompressor().stream_reader(content).read(size)
    elif chunk.compression == "lz4":
        content = lz4.frame.LZ4FrameDecompressor().decompress(content, size)
    if len(content) != size or chunk.uncompressed_crc not in (0, zlib.crc32(content)):
        raise ValueError("damaged")
    return bytes(content)


def _split(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        opcode, length = _RECORD.unpack_from(content, at)
        at += _RECORD.size + length
        yield opcode, content[at - length : at]
