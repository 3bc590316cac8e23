import datetime

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tunrel.errors import InputError
from tunrel.readers.logs.log import read_log
from tunrel.readers.logs.sheets import LIMIT_BYTES, LIMIT_ROWS

UCS = [39.5, 42, 37.5]
ROWS = [["Face log"], [], ["Chainage", "UCS (MPa)"], [10, 39.5], [], ["0+015", "42"], [20, "35-40"]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "No,UCS\n1,39.5\n2,42\n3,37.5\n",
        "No\tucs [mpa]\r\n1\t39,5\r\n2\t42\r\n3\t37,5",
        "Tunnel, north portal\nLogged, May\n\nNo;UCS (MPa)\n1;39,5\n;\n2;42\n3;37,5\n",
        "Tunnel, north portal\nNo,UCS_MPa\n1,39.5\n2,42\n3,37.5\n",
        "Project:,1234,\n,,\nNo,UCS,Note\n-,MPa,\n1,39.5,a;b\n2,42,c;d\n3,35–40,e;f\n",
        'sep=,\nNo,UCS\n1,"39,5"\n2, 42 \n3,35 to 40\n',
        "Lab tests\nUCS\n39,5\n42\n37,5\n",
        "UCS, MPa\n39,5\n42\n37,5\n",
        "UCS,Rock\n3.95e1,gneiss\nn/a,gneiss\nUCS,Rock\n42 MPa,gneiss\n37.5,gneiss\nChecked on site\n",
        "Sample,UCS\nA,39.5\nB,42\nC,37.5\nMean,39.67\nStd. dev.,2.25\n",
        "No,Rock,UCS\n1,a,39.5\n2,average,42\n3,a,37.5\n,Average,39.67\n",
        'No,UCS,Note\n1,39.5,"wet,\nloose"\n2,42\n3,37.5,5" vein\n',
        "No,UCS\n1,39.5\n2,42\n3,37.5\nMean UCS,39.67\nn,3\n",
        "No,UCS (MPa)\n,MPa\n1,39.5\n2,42\n3,37.5\n",
        ",UCS\n0,39.5\n1,42\n2,37.5\n",
        "Chainage,,UCS\nFrom,To,MPa\n0,5,39.5\n5,10,42\n10,15,37.5\n",
    ],
)
def test_forms_of_one_log_read_alike(log, text):
    assert log(text).column("UCS").values == approx(UCS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(log, encoding):
    column = log("Résistance (N/mm²);b\n39,5;1\n42;2\n35–40;3\n", encoding).column("RÉSISTANCE")
    assert column.in_unit("kPa").values == approx([39500, 42000, 37500])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('a,b\n"1,234.5",1\n"2,000",1\n', [1234.5, 2000]),
        ("a;b\n1.234,5;1\n2.000;1\n", [1234.5, 2000]),
        ("a;b\n1,234;0,5\n2,000;1\n", [1.234, 2]),
        ("a,b\n1.234,1\n2,1\n", [1.234, 2]),
        ("a;b\n1\u00a0234,5;1\n−2;1\n", [1234.5, -2]),
        ("a,b\n75%,1\n50-60 %,1\n", [75, 55]),
    ],
)
def test_separators_are_settled_by_evidence(log, text, values):
    assert log(text).column("a").values == approx(values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a,b\n900,1\n"1,234",1\n', "row 3, column a.*1.234 or 1234"),
        ("a;b\n900;0,5\n1.234;1\n", "row 3, column a.*1.234 or 1234"),
        ("a;b\n987,5;1\n1.234;1\n", "row 3, column a.*1.234 or 1234"),
        ("a,b\n1,2\n39,5,2\n", "row 3 has 3 cells"),
        ("a,b\n1,2\n>250,2\n", "row 3, column a: '>250' is not a number"),
        ("a,b\n1,2\n05-Oct,2\n", "row 3.*not a number"),
        ("a,b\n1,2\n2024-03-01,2\n", "row 3.*not a number"),
        ("a,b\n1,2\n1.2.3,2\n", "row 3.*not a number"),
        ("No,a\nS1,>250\nS2,62\n", "row 2, column a: '>250'"),
        ("a,b\n1,2\n62¹,2\n", "row 3.*not a number"),
        ("a,Unit\n62,MPa\n900,kPa\n", "both MPa and kPa"),
        ("a,b\n1,2\ninf,2\n", "row 3.*not a number"),
        ("a,b\n1,2\n1e999,2\n", "row 3.*too large"),
        ("a,b\n1,2\n-999,2\n", "row 3.*missing value"),
        ("a,b\n11+40,2\n", "row 2.*stations"),
        ("a (MPa),b\n1,2\n30 kPa,2\n", "row 3.*not in MPa"),
        ('a,b\n1,"x\n2,y\n3,z\n', "row 2 opens a quotation mark"),
        ("a (MPa),A (kPa),a\n1,2,3\n", "could be columns"),
        ("c,b\n1,2\n", "no column 'a'.*'c', 'b'"),
        ("1,2\n3,4\n", "no table"),
        ("a,b\n", "no table"),
        ("", "no table"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(log, text, message):
    with pytest.raises(InputError, match=f"log.csv: .*{message}"):
        log(text).column("a")


def test_skipped_rows_are_counted(log):
    table = log("Title\nNo,a\n1,5\n\n2,\n3,-\n4,6-8\nTotal,12\n")
    assert table.notes + table.column("a").notes == [
        "Skipped 1 row above the header (row 1).",
        "Skipped 1 row left empty (row 4).",
        "Skipped 1 row of totals or averages (row 8).",
        "a: skipped 2 rows with no value (rows 5, 6).",
        "a: took the middle of the range in 1 row (row 7).",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Q\n1+140,1+145.5,1\n",
        "Chainage from (km+m);Chainage to (km+m);Q\nK1+145,5;Ch. 1+140;1\n",
        "Chainage,Q\n1+145.5 - 1+140,1\n",
        "Start (km),End (km),Q\n1.14,1.1455,1\n",
        "Chainage (m),,Q\nFrom,To,\n+1140,+1145.5,1\n",
    ],
)
def test_intervals_in_any_form_and_direction(log, text):
    start, end = log(text).intervals()
    assert (start[0], end[0]) == approx((1140, 1145.5))


def test_workbooks_read_like_text(tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("log")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    old.save(tmp_path / "a.xls")
    for path in (tmp_path / "a.xls", workbook(tmp_path / "a.xlsx", notes=[["Read me"]], log=ROWS)):
        table = read_log(path)
        assert table.column("ucs").values == approx(UCS)
        assert table.column("ucs").rows.tolist() == [4, 6, 7]
        assert table.intervals()[0] == approx([10, 15, 20])


def test_a_sheet_is_never_guessed(tmp_path):
    path = workbook(tmp_path / "a.xlsx", north=ROWS, south=ROWS, lab=[["mi"], [17]])
    with pytest.raises(InputError, match="'north', 'south' all hold"):
        read_log(path, column="UCS")
    assert (read_log(path, "SOUTH").sheet, read_log(path, column="mi").sheet) == ("south", "lab")


def test_a_range_turned_into_a_date_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", log=[["RQD"], [50], [datetime.date(2024, 10, 5)]])
    with pytest.raises(InputError, match=r"row 3.*date"):
        read_log(path).column("RQD")


def test_limits_and_damage(tmp_path, log):
    with pytest.raises(InputError, match="limit is 500,000 rows"):
        log("a\n" + "1\n" * LIMIT_ROWS)
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(LIMIT_BYTES + 1)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD400000"] = 1
    book.save(tmp_path / "stray.xlsx")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "stray.xlsx").read_bytes()[:900])
    for name, cause in {
        "big.csv": "limit of 50 MB",
        "stray.xlsx": "stray cells",
        "cut.xlsx": "damaged",
    }.items():
        with pytest.raises(InputError, match=cause):
            read_log(tmp_path / name)


PIECES = [*'0159.,;\t\n\n"-+e %()#', "a", "MPa", "From", "To", "Chainage", "n/a", "\u0661", "²", "\u00a0"]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(["", "a,b\n", "Chainage;a\n"]), st.lists(st.sampled_from(PIECES), max_size=25))
def test_any_text_gives_finite_numbers_or_a_refusal(tmp_path_factory, header, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_text(header + "".join(pieces), encoding="utf-8")
    try:
        table = read_log(path)
        assert all(abs(column.values).max() < 1e30 for column in table.numeric_columns(5))
        table.intervals()
    except InputError as error:
        assert "fuzzed.csv" in str(error)
