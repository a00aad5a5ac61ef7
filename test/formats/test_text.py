import contextlib
import gzip
import os
import threading
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seahold.core.errors import InputError
from seahold.formats.text import clean_label, decode_text, read_text

TEXT = "name;lat\nSüd – 47°;47,5\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_reads_alike(mark, encoding, line_end):
    notices = []
    assert decode_text((mark + TEXT.replace("\n", line_end)).encode(encoding), "f", notices) == TEXT
    assert not notices


@pytest.mark.parametrize(
    "data", [TEXT.encode("cp1252"), TEXT.encode().replace("ü".encode(), b"\xfc") + b"\x1a"]
)
def test_a_code_page_is_read_with_a_notice(data):
    notices = []
    assert decode_text(data, "f", notices) == TEXT
    assert len(notices) == 1
    assert "line 2" in notices[0]


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("windows-1251", "cp1251"), ("UTF-16", "utf-8"), ("nonesuch", "utf-8"), ("koi8-r", "utf-16")],
)
def test_a_declared_encoding_holds_unless_the_bytes_deny_it(declared, actual):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>Озеро</a>'
    assert decode_text(text.encode(actual), "f") == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"lat,lon\n1,2\n\0\0\0\0", "line 3: is binary or damaged"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (gzip.compress(b"lat,lon", mtime=0), "gzip"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data, "f")


def test_what_is_not_a_file_is_named(tmp_path):
    os.mkfifo(tmp_path / "unwritten")
    (tmp_path / "loop").symlink_to("loop")
    for path, cause in [
        (tmp_path / "absent", "absent: no such file"),
        (tmp_path, "folder"),
        (Path(os.devnull), "device"),
        (tmp_path / "unwritten", "empty"),
        (tmp_path / "loop", "cannot be read"),
        (tmp_path / "a\0b", "file name"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_text(path, 100)


@pytest.mark.skipif(os.geteuid() == 0, reason="root may read any file")
def test_a_forbidden_file_is_named(tmp_path):
    (tmp_path / "f").touch(mode=0)
    with pytest.raises(InputError, match="permission denied"):
        read_text(tmp_path / "f", 100)


def test_the_size_limit_is_exact(tmp_path):
    (tmp_path / "f").write_text("x" * 100)
    assert len(read_text(tmp_path / "f", 100)) == 100
    with pytest.raises(InputError, match="limit is 99 bytes"):
        read_text(tmp_path / "f", 99)


def test_an_endless_pipe_is_refused_at_the_limit():
    outlet, inlet = os.pipe()

    def pour():
        with contextlib.suppress(BrokenPipeError):
            while True:
                os.write(inlet, b"1,2\n" * 1000)

    writer = threading.Thread(target=pour, daemon=True)
    writer.start()
    with pytest.raises(InputError, match="limit is 1 MB"):
        read_text(Path(f"/dev/fd/{outlet}"), 1_000_000)
    os.close(outlet)
    writer.join()
    os.close(inlet)


@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_refusal(data):
    with contextlib.suppress(InputError):
        assert b"\r" not in decode_text(data, "f").encode()


def test_a_label_is_one_printable_line():
    assert clean_label(" \x1b[31mSu\u0308d\x1b[0m\n\xa0pier\ud800\x07") == "Süd pier"
