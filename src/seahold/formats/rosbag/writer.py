"""Writes a recording that is a whole MCAP file after every flush, in memory that does not grow.

The `mcap` library's own writer gives neither: it keeps its index in memory, and writes the footer
last, without which most readers refuse a file. Here the footer is always there, and closing only
adds the index.
"""

from __future__ import annotations

import contextlib
import json
import struct
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import zstandard
from mcap import records
from mcap.data_stream import RecordBuilder
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC

from seahold.core.errors import InputError
from seahold.formats.rosbag import interfaces
from seahold.formats.rosbag.crash_safe_file import CrashSafeFile
from seahold.formats.rosbag.label import NAME, Label

CHUNK_BYTES = 1 << 20
RESERVE_BYTES = 50_000_000
"""Left free on the disk, for the mission's progress and the system's own logs."""

_MESSAGE = struct.Struct("<BQHIQQ")
_MESSAGE_FIELDS = _MESSAGE.size - 9
_FOOTER = struct.Struct("<BQQQ")
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
# rosbag2 takes the counts and times from the file's statistics, and only the version from this.
_ROSBAG2 = {
    "version": 8,
    "storage_identifier": "mcap",
    "duration": {"nanoseconds": 0},
    "starting_time": {"nanoseconds_since_epoch": 0},
    "message_count": 0,
    "topics_with_message_count": [],
    "compression_format": "",
    "compression_mode": "",
    "relative_file_paths": [],
    "files": [],
    "custom_data": {},
    "ros_distro": "jazzy",
}


class Topic(NamedTuple):
    """A channel of the bag: its name, its ROS type, and how much of it is latched."""

    name: str
    kind: str
    kept: int = 0
    """How many messages a subscriber that comes late is given."""


class BagWriter:
    """Nothing here raises once the file is open: what cannot be written is counted as `lost`."""

    def __init__(self, path: Path, topics: Sequence[Topic], label: Label) -> None:
        self.path = path
        self.lost = 0
        self.trouble = ""
        """Why the last flush failed, if it did."""
        self._topics = topics
        self._pending: list[tuple[int, int, bytes]] = []
        self._pending_bytes = self._chunks = self._start = self._end = 0
        self._counts: Counter[int] = Counter()
        self._compress = zstandard.ZstdCompressor(level=1).compress
        self._schemas, self._channels = _definitions(topics)
        rosbag2 = {"serialized_metadata": json.dumps(_ROSBAG2)}
        head, self._metadata_index = _head({NAME: label.to_metadata(), "rosbag2": rosbag2})
        head += _pack(self._schemas) + _pack(self._channels)
        seal = _pack([records.DataEnd(0), records.Footer(0, 0, 0)]) + MCAP0_MAGIC
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = CrashSafeFile(path, head, seal)
            self._chunk_index = tempfile.TemporaryFile(buffering=0, dir=path.parent)  # noqa: SIM115
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror or error}", path) from None
        self._indexed = True

    @property
    def written(self) -> int:
        return self._counts.total()

    @property
    def size(self) -> int:
        return self._file.end

    def write(self, topic: int, t: float, data: bytes) -> None:
        """`topic` is an index into the topics, and `data` a serialised message."""
        self._pending.append((round(t * 1e9), topic + 1, data))
        self._pending_bytes += len(data)
        if self._pending_bytes > CHUNK_BYTES:
            self.flush()

    def flush(self, sync: bool = False) -> None:
        """With `sync`, wait until the disk has it, so that it outlasts a power cut."""
        messages, self._pending, self._pending_bytes = self._pending, [], 0
        if not messages:
            return
        try:
            if self._file.free_bytes() < RESERVE_BYTES:
                raise OSError(f"under {RESERVE_BYTES / 1e6:g} MB of the disk is free")
            self._write_chunk(sorted(messages, key=itemgetter(0)))
            self.trouble = ""
        except OSError as error:
            self.trouble = error.strerror or str(error)
            self.lost += len(messages)
            # A path or an event is sent once, so the newest wait for room.
            for channel, topic in enumerate(self._topics, 1):
                if topic.kept:
                    self._pending += [m for m in messages if m[1] == channel][-topic.kept :]
            self.lost -= len(self._pending)
        if sync:
            with contextlib.suppress(OSError):
                self._file.sync()

    def close(self) -> None:
        self.flush()
        self.lost += len(self._pending)
        with contextlib.suppress(OSError):  # Without its index the file is only slower to open.
            if self._indexed:
                self._file.replace_seal(self._ending())
            self._file.sync()
        self._chunk_index.close()
        self._file.close()

    def _write_chunk(self, messages: list[tuple[int, int, bytes]]) -> None:
        # Without an index, some readers need times that never go back.
        start, end = (max(messages[at][0], self._end) for at in (0, -1))
        content = bytearray()
        places: dict[int, list[int]] = {}
        for t, channel, data in messages:
            t = max(t, start)
            places.setdefault(channel, []).extend((t, len(content)))
            content += _MESSAGE.pack(Opcode.MESSAGE, _MESSAGE_FIELDS + len(data), channel, 0, t, t)
            content += data
        packed = self._compress(content)
        chunk = _pack(
            [records.Chunk("zstd", packed, end, start, zlib.crc32(content), len(content))]
        )
        at, offsets, indexes = self._file.end, {}, b""
        for channel, pairs in places.items():
            offsets[channel], size = at + len(chunk) + len(indexes), 8 * len(pairs)
            layout = f"<BQHI{len(pairs)}Q"
            indexes += struct.pack(layout, Opcode.MESSAGE_INDEX, size + 6, channel, size, *pairs)
        self._file.append(chunk + indexes)
        self._start, self._end = self._start if self._chunks else start, end
        self._chunks += 1
        self._counts.update({channel: len(pairs) // 2 for channel, pairs in places.items()})
        entry = records.ChunkIndex(
            chunk_length=len(chunk),
            chunk_start_offset=at,
            compression="zstd",
            compressed_size=len(packed),
            message_end_time=end,
            message_index_length=len(indexes),
            message_index_offsets=offsets,
            message_start_time=start,
            uncompressed_size=len(content),
        )
        self._remember(_pack([entry]))

    def _remember(self, entry: bytes) -> None:
        """An index with a gap would hide messages, so after one the file gets none."""
        try:
            self._indexed = self._indexed and self._chunk_index.write(entry) == len(entry)
        except OSError:
            self._indexed = False

    def _ending(self) -> Iterator[bytes]:
        """The end of the data, the summary, its offsets and the footer."""
        statistics = records.Statistics(
            attachment_count=0,
            channel_count=len(self._channels),
            channel_message_counts=dict(self._counts),
            chunk_count=self._chunks,
            message_count=self.written,
            message_end_time=self._end,
            message_start_time=self._start,
            metadata_count=len(self._metadata_index),
            schema_count=len(self._schemas),
        )
        self._chunk_index.seek(0)
        groups: dict[int, Iterable[bytes]] = {
            Opcode.SCHEMA: [_pack(self._schemas)],
            Opcode.CHANNEL: [_pack(self._channels)],
            Opcode.STATISTICS: [_pack([statistics])],
            Opcode.METADATA_INDEX: [_pack(self._metadata_index)],
            Opcode.CHUNK_INDEX: iter(lambda: self._chunk_index.read(CHUNK_BYTES), b""),
        }
        yield (data_end := _pack([records.DataEnd(0)]))
        summary = at = self._file.end + len(data_end)
        checksum, offsets = 0, []
        for opcode, parts in groups.items():
            start = at
            for part in parts:
                checksum, at = zlib.crc32(part, checksum), at + len(part)
                yield part
            offsets.append(records.SummaryOffset(opcode, start, at - start))
        last = _pack(offsets) + _FOOTER.pack(Opcode.FOOTER, _FOOTER.size - 5, summary, at)
        yield last + struct.pack("<I", zlib.crc32(last, checksum)) + MCAP0_MAGIC


def _pack(items: Iterable[records.McapRecord]) -> bytes:
    builder: Any = RecordBuilder()
    for item in items:
        item.write(builder)
    return bytes(builder.end())


def _head(metadata: Mapping[str, dict[str, str]]) -> tuple[bytes, list[records.MetadataIndex]]:
    head, index = MCAP0_MAGIC + _pack([records.Header("ros2", NAME)]), []
    for name, values in metadata.items():
        record = _pack([records.Metadata(name, values)])
        index.append(records.MetadataIndex(len(head), len(record), name))
        head += record
    return head, index


def _definitions(topics: Sequence[Topic]) -> tuple[list[records.Schema], list[records.Channel]]:
    kinds = list(dict.fromkeys(topic.kind for topic in topics))
    schemas = [
        records.Schema(number, interfaces.definition(kind).encode(), "ros2msg", kind)
        for number, kind in enumerate(kinds, 1)
    ]
    channels = []
    for number, topic in enumerate(topics, 1):
        metadata = {
            "offered_qos_profiles": json.dumps([_quality(topic.kept)]),
            "topic_type_hash": interfaces.type_hash(topic.kind),
        }
        schema = kinds.index(topic.kind) + 1
        channels.append(records.Channel(number, topic.name, "cdr", metadata, schema))
    return schemas, channels


def _quality(kept: int) -> dict[str, Any]:
    """What `ros2 bag play` is to offer. Humble reads only rmw's numbers; Jazzy reads them too."""
    keep_last = reliable = transient_local = automatic = 1
    volatile = 2
    return {
        "history": keep_last,
        "depth": kept or 10,
        "reliability": reliable,
        "durability": transient_local if kept else volatile,
        "deadline": _FOREVER,
        "lifespan": _FOREVER,
        "liveliness": automatic,
        "liveliness_lease_duration": _FOREVER,
        "avoid_ros_namespace_conventions": False,
    }
