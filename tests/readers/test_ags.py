import csv

import openpyxl
import pytest
from pytest import approx

import tunrel
from tunrel.errors import InputError
from tunrel.site.variables import variable_from_log

AGS4 = """\
"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME"
"UNIT","",""
"TYPE","ID","X"
"DATA","1","Synthetic"

"GROUP","CORE"
"HEADING","LOCA_ID","CORE_TOP","CORE_BASE","CORE_REM","CORE_RQD","CORE_RMR"
"UNIT","","m","m","","%",""
"TYPE","ID","2DP","2DP","X","0DP","0DP"
"DATA","SD","10.00","11.50","5"" casing, lost","35","35"
"DATA","SD","11.50","13.00","","60","55"
"DATA","SD","13.00","14.50","","","55"
"DATA","SD","14.50","16.00","","88","35"

"GROUP","RUCS"
"HEADING","LOCA_ID","SAMP_TOP","RUCS_E","RUCS_UCS"
"UNIT","","m","GPa","MPa"
"TYPE","ID","2DP","3SF","1DP"
"DATA","BH1","10.00","18.0","62.0"
"DATA","BH1","11.00","25.0","85.0"
"DATA","BH2","12.00","14.0","48.0"

"GROUP","RPLT"
"HEADING","LOCA_ID","SAMP_TOP","RPLT_PLSI"
"UNIT","","m","MPa"
"TYPE","ID","2DP","2DP"
"DATA","BH1","10.50","2.125"
"""
AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"<UNITS>",""
"1","Synthetic"

"**ROCK"
"*HOLE_ID","*SAMP_TOP","*ROCK_REM",
"*ROCK_UCS","*?ROCK_EMOD"
"<UNITS>","m","",
"MN/m2","GPa"
"BH1","10.00","A remark that goes","",""
"<CONT>",""," on and on","6",""
"<CONT>","","","2.0","18.0"
"BH1","11.00","","85.0",""
"BH2","12.00","","48.0","14.0"
"""


@pytest.mark.parametrize(
    "text",
    [
        AGS4,
        "\ufeff\n" + AGS4.replace("\n", "\r\n"),
        AGS4.replace('5"" casing', '5" casing'),
        AGS4.replace("casing, lost", "casing,\n\nlost\n"),
        AGS4.replace('","', '";"').replace("\n", ";;\n"),
        AGS4.replace('5"" casing, lost', "lost").replace('"', "").replace("\n", ",,\n"),
        AGS4.replace('"10.50",', ""),
    ],
)
def test_ags4_as_it_is_delivered(log, text):
    groups = log(text)
    assert (groups.column("RUCS_UCS").values.mean(), groups.column("core_rqd").values.mean()) == (65, 61)
    assert groups.column("E").in_unit("MPa").values == approx([18000, 25000, 14000])


def test_ags3_joins_its_continued_lines(log):
    ucs, modulus = (log(AGS3).column(name) for name in ("ROCK_UCS", "ROCK_EMOD"))
    assert (ucs.values.tolist(), ucs.unit, ucs.rows.tolist()) == ([62, 85, 48], "MN/m2", [11, 14, 15])
    assert (modulus.values.tolist(), modulus.unit) == ([18, 14], "GPa")


def test_a_heading_in_several_groups_needs_a_sheet(log):
    with pytest.raises(InputError, match=r"'RUCS', 'RPLT' all hold.*--sheet"):
        log(AGS4).column("SAMP_TOP")
    assert log(AGS4, sheet="rplt").column("SAMP_TOP").values == approx([10.5])


def test_files_joined_end_to_end_are_pooled_only_in_one_unit(log):
    assert log(AGS4 + AGS4).column("RUCS_UCS").values.size == 6
    with pytest.raises(InputError, match="'RUCS' comes 2 times"):
        log(AGS4 + AGS4.replace("GPa", "MPa")).column("RUCS_E")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AGS4.replace('"25.0",', ""), "line 21, in group RUCS, has 3 fields for 4"),
        (AGS4[: AGS4.index('8.0"\n\n"GROUP","RPLT"')], "line 22, in group RUCS"),
        (AGS4.replace('"DATA","BH2"', '"DTA","BH2"'), "line 22.*'DTA'"),
        (AGS4.replace('"DATA","BH2"', 'DTA,"BH2"'), "line 21, in group RUCS"),
        (AGS3.replace('"MN/m2",', ""), "line 10, in group ROCK, has 4 fields for 5"),
        (AGS3.replace("85.0", "-1").replace("48.0", "-1"), "rows 14, 15.*--missing -1"),
        (AGS3.replace('"2.0"', '"6"'), "row 11, column ROCK_UCS: '6 <CONT> 6'"),
        (AGS4.replace("RUCS_UCS", "RUCS_MU"), "no column 'UCS'"),
    ],
)
def test_a_fault_in_the_group_is_named(log, text, message):
    with pytest.raises(InputError, match=message):
        log(text).column("UCS")


def test_a_workbook_of_groups(tmp_path):
    book = openpyxl.Workbook()
    for row in csv.reader(AGS4.splitlines()):
        if row[:1] == ["GROUP"]:
            sheet = book.create_sheet(row[1])
        else:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert tunrel.read_log(tmp_path / "a.xlsx").column("RUCS_E").unit == "GPa"


def test_a_study_and_a_forecast_read_ags(tmp_path):
    (tmp_path / "lab.ags").write_text(AGS4)
    modulus = variable_from_log(tmp_path / "lab.ags", "RUCS_E", "normal", unit="MPa")
    assert modulus.mean == approx(19000)
    assert "pools 2 holes" in " ".join(modulus.notes)
    (tmp_path / "f.toml").write_text('format = 1\n[forecast]\nlog = "lab.ags"\n')
    forecast = tunrel.load_forecast(tmp_path / "f.toml")
    assert forecast.distribution(16).mean == approx(30, abs=1)
    assert "Depths along the hole" in " ".join(forecast.warnings)
    (tmp_path / "lab.ags").write_text(AGS4.replace("CORE_RMR", "CORE_PREC"))
    with pytest.raises(InputError, match=r"no sheet has a column called .*RMR"):
        tunrel.load_forecast(tmp_path / "f.toml")
