import contextlib
import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seahold.core.errors import InputError
from seahold.formats.quantities import FORCE, MOMENT
from seahold.formats.tables import Column, parse_table, read_table
from seahold.formats.tank_tables import read_fillings

COLUMNS = [
    Column("name", ("id",), required=False, text=True),
    Column("fx_n", ("surge force",), FORCE),
    Column("mz_nm", units=MOMENT),
    Column("weight", required=False),
]


def read(text, notices=None):
    table = parse_table(text, "f.csv", COLUMNS, [] if notices is None else notices, max_rows=5)
    return list(zip(table.numbers("fx_n"), table.numbers("mz_nm"), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "fx_n,mz_nm\n1500,-2.5\n0,4",
        " MZ_NM , Fx_N \n-2.5, 1500\n\n  \n4 ,0\n,\n",
        "fx_n;mz_nm;\n1.500,0;-2,5;\n0;4;\n;;\n",
        "fx_n\tmz_nm\n1\u202f500\t\u22122,5\n0\t4\n",
        "fx_n|mz_nm\n1'500|-25e-1\n0|+4.\n",
        "  fx_n   mz_nm\n  1500   -2.5 \n     0    4\n",
        "sep=:\nfx_n:mz_nm\n1500:-2.5\n0:4\n",
        '"fx_n","mz_nm"\n"1,500.0","-2,5"\n"0","4"\n',
        '"Trial" 3; fx_n and mz_nm\nDate,2024-05-01\n\nfx_n,mz_nm\n1500,-2.5\n0,4\n',
        '# fx, mz\nfx_n,mz_nm\n1500,-2.5\n# calm, "now\n0,4\n',
        "# fx_n mz_nm\n1.500e+03 -2.500e+00\n0 4\n",
        'Surge force (kN),"Mz\n[N·m]"\n1.5,-2.5\n0,4\n',
        "surgeForce in kN,mz_knm\n1.5,-0.0025\n0,0.004\n",
        "fx,mz\n[kN],N m\n1.5,-2.5\n0,4\n",
        "fx,mz\n1.5 kN,-2.5Nm\n0 N,4 N·m\n",
        "fx_n,mz_nm\n1500,-2.5\n\ufefffx_n,mz_nm\n0,4\n",
        "name,fx_n,mz_nm\n#1,1500,-2.5\n#N/A,0,4\n",
        ",fx_n,mz_nm\n0,1500,-2.5\n1,0,4\n",
    ],
)
def test_spellings_read_alike_and_quietly(text):
    notices = []
    assert read(text, notices) == [(1500, -2.5), (0, 4)]
    assert not notices


@pytest.mark.parametrize(
    ("text", "first", "notice"),
    [
        ("fx,mz_nm\n1,2\n", (1, 2), "'fx' states no unit and was read in N"),
        ("fx_n,mz_nm,wieght\n1,2,3\n", (1, 2), "Ignored columns: 'wieght'"),
        ("fx_n,mz_nm\n#5,6\n1,2\n", (1, 2), "skipped as comments: line 2"),
        ("fx_n,mz_nm,weight\n1,2\n", (1, 2), "taken as empty: line 2"),
        ('fx_n,mz_nm\n"1,250",2.5\n', (1250, 2.5), "thousands"),
        ("fx_n;mz_nm\n1.250;2,5\n", (1250, 2.5), "thousands"),
    ],
)
def test_assumptions_get_a_notice(text, first, notice):
    notices = []
    assert read(text, notices) == [first]
    assert len(notices) == 1
    assert notice in notices[0]


@pytest.mark.parametrize("rows", [",mz_nm\n1.250,2", ";mz_nm\n1,250;2", ";mz_nm\n1.250;2.5"])
def test_three_decimals_follow_the_table(rows):
    assert read("fx_n" + rows)[0][0] == 1.25


@pytest.mark.parametrize(
    "cell",
    ["nan", "inf", "1e999", "#DIV/0!", "1_000", "1 2", "1.2.3", "(5)", "5-", "10²", "3 kg", ""],
)
def test_a_bad_cell_is_named(cell):
    with pytest.raises(InputError, match=r"f\.csv: line 3, column 'fx_n'"):
        read(f"fx_n,mz_nm\n1,2\n{cell},2\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n3,4\n", "no header row names the columns fx_n, mz_nm"),
        ("Title\nfx_n,mx_nm\n1,2\n", "line 2: the header has no column for mz_nm"),
        ("fx_n,mz_nm\n\n", "no rows"),
        ("fx_n,mz_nm,FX (kN)\n1,2,3\n", "both give fx_n"),
        ("fx (lbf),mz_nm\n1,2\n", "unit that is not known"),
        ("fx_n,mz_nm\nkN,Nm\n1,2\n", "line 2: the unit 'kN' contradicts"),
        ("fx_n,mz_nm\n1 kN,2\n", "not in the unit"),
        ("fx_n,mz_nm\n1,5,2,5\n", "line 2: .*decimal commas"),
        ("fx_n,mz_nm,\n1,5,2\n", "line 2: the header has 2 cells"),
        ("fx_n,mz_nm,weight\n1,2,3\n1,2", "line 3: .*cut short"),
        ("fx_n mz_nm weight\n1 2\n", "which cell is empty"),
        ('name,fx_n,mz_nm\n"a,1,2\n"b",3,4\n', "line 2: a quoted cell"),
        ("1,2\nfx_n,mz_nm\n3,4\n", "line 1: .*above the header"),
        ("name,fx_n,mz_nm\na,1,2\nTotal,1,2\n", "line 3: this row is a total"),
        ("fx_n;mz_nm\n1.250;2\n", "ambiguous"),
        ("fx_n\tmz_nm\n1,250\t2\n", "ambiguous"),
        ("fx_n;mz_nm\n1,250;2.5\n", "ambiguous"),
        ("fx_n,mz_nm\n" + "1,2\n" * 6, "line 7: too many rows: the limit is 5"),
    ],
)
def test_refusals_name_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_optional_columns_and_labels(tmp_path):
    (tmp_path / "f").write_text('ID\tName\tfx_n\tmz_nm\n7\t"a\nb"\t1\t\n8\t\t2\t3\n', "utf-16")
    table = read_table(tmp_path / "f", COLUMNS, [], max_bytes=1000, max_rows=5)
    assert table.texts("name") == ["a b", ""]
    assert table.optional_numbers("mz_nm") == [None, 3]
    assert table.optional_numbers("weight") == [None, None]
    assert [row.line for row in table.rows] == [2, 4]


finite = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(st.tuples(finite, finite), min_size=1, max_size=5), st.sampled_from(".,"))
def test_what_the_csv_module_writes_reads_back(rows, decimal):
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";" if decimal == "," else ",", lineterminator="\n")
    writer.writerow(["fx_n", "mz_nm"])
    writer.writerows([repr(value).replace(".", decimal) for value in row] for row in rows)
    assert read(file.getvalue()) == rows


@given(st.text('01.,;"#e- \t\nkN', max_size=30))
def test_any_body_gives_numbers_or_a_refusal(body):
    with contextlib.suppress(InputError):
        read("fx_n,mz_nm\n" + body)


@pytest.mark.parametrize(
    "none", ["", "-", "[-]", "\u2013", "(\u2212)", "\u2014", "n/a", "1", "[1]"]
)
def test_a_row_of_units_may_mark_a_column_that_has_none(none):
    assert read(f"id,fx,mz,weight\n{none},kN,Nm,{none}\na,1.5,2,3\n") == [(1500, 2)]


@pytest.mark.parametrize("row", ["-,-,-", "[-],[-],[-]", "---,---,---", ",\u2013,\u2013"])
def test_dashes_under_the_header_leave_its_units(row):
    assert read(f"id,fx_kn,mz_nm\n{row}\na,1.5,2\n") == [(1500, 2)]


def test_in_a_row_of_units_the_unknown_one_is_blamed():
    with pytest.raises(InputError, match="line 2, column 'mz': the unit 'lbf ft' is not known"):
        read("fx,mz\nkN,lbf ft\n1,2\n")


@pytest.mark.parametrize("cell", ["-", "\u2013", "?"])
def test_a_first_row_that_lacks_its_value_does_not_pass_for_units(tmp_path, cell):
    (tmp_path / "f.csv").write_text(f"name,fill\nFP,{cell}\nFS,0.5\n", encoding="utf-8")
    with pytest.raises(InputError, match="line 2, column 'fill'"):
        read_fillings(tmp_path / "f.csv", [])
