"""Names that could steer a spreadsheet or a terminal."""

import json
import re
from pathlib import Path

import pytest

from seahold.formats.bundled import locate
from seahold.formats.quantities import LENGTH
from seahold.formats.tables import Column, read_table
from seahold.report.tables import write_csv

STEERING = "a\x1b]0;title\x07b\x9b2J\u202ec\rd"
UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")


def test_a_table_that_seahold_wrote_reads_back(tmp_path):
    names = ["=A1", "+1", "-port", "@home", "'=own", "''-x", "'tis", "#a", "a,'=b", "\tx", " =y"]
    write_csv(tmp_path / "t.csv", {"name": names, "depth": [-1.5] * len(names)})
    columns = [Column("name"), Column("depth", units=LENGTH)]
    table = read_table(tmp_path / "t.csv", columns, [], max_bytes=10_000, max_rows=100)
    assert table.texts("name") == [name.strip() for name in names]
    assert set(table.numbers("depth")) == {-1.5}


@pytest.mark.parametrize(
    "arguments",
    [
        ("vessel", "v.yaml"),
        ("run", "circuit", "--vessel", "v.yaml", "--set", "duration_s=1"),
        ("run", "circuit", "--set", f"{json.dumps(STEERING)}=1"),
        ("vessel", STEERING),
    ],
)
def test_control_characters_do_not_reach_the_terminal(cli, arguments):
    text = locate("vessel", "catamaran").read_text()
    for name in ("catamaran", "port"):
        text = text.replace(f"name: {name}", f"name: {json.dumps(STEERING)}")
    Path("v.yaml").write_text(text)
    result = cli(*arguments)
    assert "title" in result.output and not UNSAFE.search(result.output)
