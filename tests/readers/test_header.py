import openpyxl
import pytest
from pytest import approx

from tunrel.errors import InputError
from tunrel.readers.logs.log import read_log
from tunrel.site.variables import variable_from_log

DATA = "S1,62,49.6,18.6,15.5\nS2,85,68,25.5,21.2\nS3,47,37.6,14.1,11.8\n"


@pytest.mark.parametrize(
    "header",
    [
        "Sample,UCS (MPa),,E (GPa),\n,dry,saturated,dry,saturated",
        "Laboratory tests\nSample,UCS (MPa),,E (GPa)\nNo.,dry,saturated,dry,saturated",
        ",UCS (MPa),UCS (MPa),E (GPa),E (GPa)\nSample,dry,saturated,dry,saturated",
        "Sample,UCS,,E,\n,dry,saturated,dry,saturated\n,MPa,MPa,GPa,GPa",
        "Sample,UCS,,E,\n,(MPa),,(GPa),\n,dry,saturated,dry,saturated",
        "Sample,UCS,,E,\n,dry (MPa),saturated,(dry),saturated [GPa]",
        "Sample,,UCS (MPa),,E (GPa)\n,dry,saturated,dry,saturated",
        "Sample,UCS (MPa) dry,UCS (MPa) saturated,E_GPa_dry,E_GPa_saturated",
        "Sample,UCS (dry),UCS (saturated),E (dry),E (saturated)\n,MPa,MPa,GPa,GPa",
        ",MPa,MPa,GPa,GPa\nSample,UCS dry,UCS saturated,E dry,E saturated",
    ],
)
def test_forms_of_a_header_give_the_same_names_and_units(log, header):
    table = log(f"{header}\n{DATA}")
    names = ("UCS dry", "ucs saturated", "E dry", "E saturated")
    assert [table.column(name).in_unit("MPa").values[0] for name in names] == approx([62, 49.6, 18600, 15500])
    assert [table.column(name).unit for name in names] == ["MPa", "MPa", "GPa", "GPa"]


def test_the_upper_row_may_have_more_names_and_the_header_may_come_again(log):
    header = "Sample,Depth (m),Rock,UCS (MPa),\n,,,A,B\n"
    table = log(f"{header}S1,10,gneiss,62,50\n{header}S2,12,gneiss,85,68\n")
    assert table.column("UCS B").values == approx([50, 68])
    assert table.notes == ["Skipped 2 rows repeating the header (rows 4, 5)."]


def test_names_that_stand_alone_keep_their_name_and_take_the_unit_above(log):
    table = log("Sample,Modulus (GPa),,\n,Ei,Em,RQD\nS1,30,8,60\n")
    assert (table.column("Em").name, table.column("Modulus Em").unit) == ("Em", "GPa")
    assert "took its unit, GPa" in table.column("Em").notes[0]
    assert table.column("RQD").unit == ""


def test_both_ends_of_an_interval_take_its_unit(log):
    start, end = log("Chainage (km),,Q\nFrom,To,\n1.14,1.15,1\n").intervals()
    assert (start[0], end[0]) == approx((1140, 1150))


def test_a_title_is_not_a_header(log):
    table = log("Tunnel,north portal (phase II)\nNo,RQD\n1,60\n")
    assert (table.names, table.column("RQD").unit) == (["No", "RQD"], "")
    assert table.notes == ["Skipped 1 row above the header (row 1)."]


def test_a_merged_cell_reaches_as_far_as_the_workbook_says(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Sample", "E (GPa)"], [None, "dry", "wet", "porosity"], ["S1", 18.6, 15.5, 0.1]):
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    book.save(tmp_path / "a.xlsx")
    assert read_log(tmp_path / "a.xlsx").names == ["Sample", "E dry (GPa)", "E wet (GPa)", "porosity"]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("No,UCS (MPa),\n,dry,wet\n1,62,50\n", "UCS", "could be.*'UCS dry.*'UCS wet"),
        ("No,UCS (MPa)\n,kPa\n1,62\n", "UCS", "both MPa and kPa"),
        ("No,UCS (MPa),\n,dry (kPa),wet\n1,62,50\n", "UCS dry", "both MPa and kPa"),
        ("No,UCS (MPa)\n1,62\n", "UCS (kPa)", "the header gives UCS in MPa"),
    ],
)
def test_a_contradiction_or_a_choice_is_refused(log, text, name, message):
    with pytest.raises(InputError, match=message):
        log(text).column(name)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("No,UCS,\nA,62,50\nB,85,68\nC,47,38\n", "has numbers but no name"),
        ("No,UCS,E\n1,2,3\nA,62,50\nB,85,68\n", "Row 2 counts 1, 2, 3"),
        ("All stresses in kPa\nNo,UCS\nA,62\nB,85\nC,47\n", "a title mentions kPa"),
        ("No,UCS\nA,62\nB,85\nC,900 kPa\n", "only some cells give a unit"),
    ],
)
def test_a_doubtful_layout_is_warned_of(tmp_path, text, warning):
    (tmp_path / "log.csv").write_text(text)
    assert warning in " ".join(variable_from_log(tmp_path / "log.csv", "UCS", unit="MPa").notes)


def test_a_column_of_units_gives_the_unit(log):
    assert log("Test,Result,Units\nE,30,GPa\nE,25,GPa\n").column("Result").unit == "GPa"
    assert log("No,RMR,Unit\n1,55,Km\n2,50,Pa\n").column("RMR").unit == ""
    with pytest.raises(InputError, match="both MPa and lb/in2"):
        log("No,UCS,Unit\n1,55,MPa\n2,5000,lb/in2\n").column("UCS")


@pytest.mark.parametrize("labels", [("1", "2"), ("7", "28"), ("0°", "90°"), ("7 days", "28 days")])
@pytest.mark.parametrize("beside", ["", "UCS (MPa)"])
def test_numbers_below_a_spanning_name_are_no_data(log, beside, labels):
    table = log(f"Sample,UCS (MPa),{beside}\n,{','.join(labels)}\nA,62,64\nB,50,51\n")
    column = table.column(f"UCS {labels[0]}")
    assert (column.values.tolist(), column.unit) == ([62, 50], "MPa")
    with pytest.raises(InputError, match="could be columns"):
        table.column("UCS")


def test_a_multiplier_after_the_unit_is_never_dropped(log):
    with pytest.raises(InputError, match="'MPa x1000', which cannot be converted"):
        log("No,E (MPa) x1000\n1,6\n").column("E").in_unit("MPa")
