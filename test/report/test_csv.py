import csv

import numpy as np
import pytest

from seahold.report.tables import write_csv


@pytest.fixture
def written(tmp_path):
    def write_and_read(*arguments):
        write_csv(tmp_path / "table.csv", *arguments)
        with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))

    return write_and_read


def test_a_formula_becomes_text_and_other_text_is_unchanged(written):
    formulas = ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\tx"]
    others = ['a,"b"', "two\nlines", "banana", "nan", "湖", "a;=1"]
    rows = written({"=name": formulas + others})
    assert [row[0] for row in rows] == ["'=name", *("'" + text for text in formulas), *others]


@pytest.mark.parametrize("kind", [np.array, list])
def test_numbers_stay_numbers_and_missing_ones_are_empty(written, kind):
    columns = {"a": kind([-1.5, np.nan, -np.inf]), "lat": kind([1 / 3, 2.0, np.nan])}
    rows = written(columns, {"lat": 9})
    assert rows == [["a", "lat"], ["-1.5", "0.333333333"], ["", "2.000000000"], ["", ""]]


def test_a_lone_empty_cell_keeps_its_row_and_a_seed_its_digits(written):
    assert written({"seed": [None, 2**62]}) == [["seed"], [""], [str(2**62)]]


def test_no_row_is_lost_between_chunks(written, monkeypatch):
    monkeypatch.setattr("seahold.report.tables._CHUNK_CELLS", 100)
    count = np.arange(1001.0)
    rows = np.array(written({"a": count, "b": -count / 8}, {"a": 1, "b": 3})[1:], dtype=float)
    np.testing.assert_array_equal(rows, np.column_stack([count, -count / 8]))


@pytest.mark.parametrize("last", [1.0, 1e300])
def test_arrays_with_decimals_are_written_as_python_would(written, last):
    random = np.random.default_rng(0)
    values = random.choice([-1, 1], 2000) * 10 ** random.uniform(-5, 5, 2000)
    values = np.append(values, [0.0, 9.9999999, -100.0, np.nan, -np.inf, last])
    rows = written({"a": values, "b": values}, {"a": 6, "b": 9})
    assert rows[1:] == [[f"{v:.6f}", f"{v:.9f}"] if np.isfinite(v) else ["", ""] for v in values]


def test_ragged_columns_are_refused(written):
    with pytest.raises(ValueError, match="one length"):
        written({"a": [1], "b": [1, 2]})
