"""YAML files, and output that is whole or absent."""

import pytest

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.output import new_folder, write_file
from seahold.formats.vessels import load_vessel

TEXT = locate("vessel", "catamaran").read_text()
BOMB = "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{name}: &{name} [{', '.join(['*' + before] * 9)}]\n"
    for before, name in zip("abcdefghij", "bcdefghijk", strict=True)
)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-16"),
        TEXT.encode("utf-8-sig"),
        TEXT.replace(" ", "\xa0").encode(),
        TEXT.replace("\n", "\r\n").encode(),
        (TEXT + "# 20 °C, São Paulo\n").encode("cp1252"),
        TEXT.replace("capacity_wh: 2500", "capacity_wh: 2.5e3").encode(),
    ],
    ids=["utf-16", "byte-order mark", "no-break spaces", "crlf", "cp1252", "exponent"],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    (tmp_path / "boat.yaml").write_bytes(saved)
    assert load_vessel(tmp_path / "boat.yaml") == load_vessel("catamaran")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("mass_kg", "mass"), r"line 4.*mass_kg"),
        (TEXT.replace("mass_kg: 300", "mass_kg: 300 kg"), r"line 4, mass_kg.*'300 kg'"),
        (TEXT.replace("mass_kg: 300", "mass_kg: .inf"), r"line 4, mass_kg"),
        (TEXT + "mass_kg: 200\n", "'mass_kg' is given twice"),
        (TEXT.replace("  length_m", "\tlength_m"), "line 8.*not tabs"),
        (TEXT.replace("format: 1", "format: 2"), "needs a newer seahold"),
        ("", "empty"),
        ("- a list", "expected keys"),
        (BOMB, "more than 200,000 values"),
        ("a: &a [*a]", "20 levels"),
        ("a: " + "[" * 5000, "levels|not valid YAML"),
        ("a: !!python/object/apply:os.getpid []", "not valid YAML"),
        ("#" * 1_000_001, "MB"),
    ],
    ids=range(13),
)
def test_a_bad_file_is_refused_with_its_place_and_cause(tmp_path, text, words):
    (tmp_path / "boat.yaml").write_text(text)
    with pytest.raises(InputError, match=f"boat.yaml.*(?:{words})"):
        load_vessel(tmp_path / "boat.yaml")


def test_a_folder_is_written_whole_or_not_at_all(tmp_path):
    with pytest.raises(InputError, match="No space"), new_folder(tmp_path / "run") as folder:
        (folder / "first.csv").write_text("1")
        raise OSError(28, "No space left on device")
    assert not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_when_asked(tmp_path):
    write_file(tmp_path / "a.txt", "old")
    with pytest.raises(InputError, match="--force"):
        write_file(tmp_path / "a.txt", "new")
    assert (tmp_path / "a.txt").read_text() == "old"
    write_file(tmp_path / "a.txt", "new", replace=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["new"]
