"""The one reader of text files: size limits, encodings and line ends."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import stat
import unicodedata
from collections.abc import Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol

from seahold.core.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an office workbook. Unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file. Save it as CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "rich text. Save it as plain text",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]{1,40})[\"']")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f\ud800-\udfff]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


class Files(Protocol):
    """What the readers ask of a disk, so that something else can stand in for it."""

    def read_bytes(self, path: Path, max_bytes: int) -> bytes: ...

    def is_file(self, path: Path) -> bool: ...


file_source: ContextVar[Files | None] = ContextVar("file_source", default=None)
"""What is read in place of the disk. A campaign's workers get the client's files this way."""


def is_file(path: Path) -> bool:
    if files := file_source.get():
        return files.is_file(path)
    return os.path.isfile(path)  # noqa: PTH113  # Path.is_file raises on a long name.


def read_text(path: Path, max_bytes: int, notices: list[str] | None = None) -> str:
    """The file's text, with plain line ends. What had to be assumed is added to `notices`."""
    return decode_text(read_bytes(path, max_bytes), path, notices)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """A file or a pipe, of which no more than one byte past the limit is ever read."""
    if files := file_source.get():
        return files.read_bytes(path, max_bytes)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("is a folder, not a file", path)
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            raise InputError("is a device or a socket, not a file", path)
        if status.st_size > max_bytes:
            raise too_large(path, max_bytes)
        # A blocking open would wait for ever on a pipe that has no writer.
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
            os.set_blocking(file.fileno(), True)
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except OSError as error:
        raise InputError(
            f"cannot be read: {(error.strerror or str(error)).lower()}", path
        ) from None
    except ValueError:
        raise InputError("is not a possible file name", repr(str(path))) from None
    if len(data) > max_bytes:
        raise too_large(path, max_bytes)
    return data


def too_large(source: Path | str, max_bytes: int) -> InputError:
    size = f"{max_bytes / 1e6:.3g} MB" if max_bytes >= 1e6 else f"{max_bytes:,} bytes"
    return InputError(f"is too large: the limit is {size}", source)


def decode_text(data: bytes, source: Path | str, notices: list[str] | None = None) -> str:
    """As `read_text`, for bytes that are already in memory."""
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"is not plain text: it is {kind}.", source)
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_narrow(data)
    except UnicodeDecodeError as error:
        cause = f"is binary, or {error.encoding.upper()} text that is damaged or cut short"
        raise InputError(cause, source, f"byte {error.start}") from None

    # DOS ends a file with Ctrl-Z, and a CRLF written in Windows' text mode gains a second CR.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if stray := _NOT_UTF8.search(text):
        text = text.translate(_WINDOWS_1252)
    if control := _CONTROL.search(text):
        cause = f"is binary or damaged: it holds the control character U+{ord(control[0]):04X}"
        raise InputError(cause, source, _line_at(text, control.start()))
    text = _without_code_fence(text)
    if not text.strip():
        raise InputError("is empty", source)
    if stray and notices is not None:
        notices.append(
            f"The file is not UTF-8 ({_line_at(text, stray.start())}) and was read as "
            "Windows-1252. If names look wrong, save it as UTF-8."
        )
    return text


def clean_label(text: str) -> str:
    """A user's text as one line that is safe to print, with accents in composed form."""
    text = re.sub("\x1b\\[[0-9;]*m|[\u200b\ufeff\u202a-\u202e\u2066-\u2069]", "", text)
    text = re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)
    return unicodedata.normalize("NFC", " ".join(text.split()))


def quoted(text: str) -> str:
    """A user's text, short and in quotes, for a message."""
    label = clean_label(text[:200])
    return f"'{label}'" if len(label) <= 40 else f"'{label[:37]}...'"


def listed(words: Sequence[str], most: int = 5) -> str:
    """The first few of `words`, and how many more there are, for a message."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _line_at(text: str, offset: int) -> str:
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"


def _without_code_fence(text: str) -> str:
    """Text copied from a page may bring its ``` lines along. Line numbers stay as they were."""
    opening = re.match(r"(\s*)```\w* *(?=\n)", text)
    if opening and (body := text[opening.end() :].rstrip()).endswith("\n```"):
        return opening[1] + body.removesuffix("```")
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or else by where the zero bytes of Latin text fall."""
    for mark, encoding in _WIDE_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if b"\0" not in head:
        return None
    for encoding in _WIDE_MARKS.values():
        sample = head.decode(encoding, "replace")
        if 2 * sum("\t" <= letter <= "~" for letter in sample) > len(sample):
            return encoding
    return None


def _decode_narrow(data: bytes) -> str:
    """By an XML declaration, else as UTF-8 with its invalid bytes kept as lone surrogates."""
    if declared := _XML_ENCODING.match(data[:200]):
        # An editor that saves in another encoding leaves the declaration as it was.
        with contextlib.suppress(LookupError, UnicodeError):
            text = data.decode(declared[1].decode())
            if text.lstrip().startswith("<?xml"):
                return text
    return data.decode("utf-8", "surrogateescape")
