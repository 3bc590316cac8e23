import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tunrel.errors import InputError
from tunrel.readers.logs.log import read_log

REPORT = """\
Rock laboratory, north portal
Project: 1234     Date: 12 May

Sample no.  Rock type        Depth    UCS   Young's modulus
                               (m)  (MPa)             (GPa)
----------  ---------------  -----  -----   ---------------
BH 1        grey gneiss       10.0   62.0              18.6
BH 2        schist, wet              85.0
BH 3                          17.0                     14.1
Second delivery
BH 4        mica rich schist  20.5  110.0                 -
Mean                                 85.7              16.4

Checked by the laboratory on 14 May
"""


def test_a_report_with_gaps_units_and_names_with_spaces(log):
    table = log(REPORT)
    ucs, modulus = table.column("UCS"), table.column("Young's modulus")
    assert ucs.by_row == approx([62, 85, np.nan, 110], nan_ok=True)
    assert (ucs.unit, ucs.rows.tolist()) == ("MPa", [7, 8, 9, 11])
    assert modulus.in_unit("MPa").values == approx([18600, 14100])
    assert table.column("Depth").values == approx([10, 17, 20.5])


@pytest.mark.parametrize(
    "text",
    [
        "Sample   Depth   UCS\nS1        10.0    62.5\nS2        13.5   110.0\n",
        "Sample Depth UCS\nS1 10 62.5\nS2 13.5 110\n",
        "Tests of the north portal cores\nDepth (m) UCS (MPa)\n10 62.5\n13 110\n",
        "# Depth UCS\n10 62.5\n13 110\n",
        "Sample  Depth  UCS\nS1  10  62.5\nA long name  13.5  110\n",
        "Tunnel, north\nSample   UCS\nS1       62,5\nS2      110,0\n",
        "   Depth    UCS\n0   10.0   62.5\n1   13.5  110.0\n",
        "Sample  UCS      Remarks\nBH 1    60 - 65\nBH 2    110\n",
        "Sample name\tDepth\tUCS\tE\nS1\t\t10\t62.5\t20\nA long name\t13\t110\t30\n",
        "Rec     Bq Strain_pct    UCS\n No      -          %    MPa\n  1   0.56              62.5\n"
        "  2   0.04       0.94    110\n",
        "Rock     UCS\n花岗岩   62.5\n砂岩     110\n",
        "Sample      UCS\ngrey gneiss\nschist      62.5\ngrey gneiss\ngrey gneiss 110\n",
        "Tensile strength     UCS\n110     62.5\n1234.5     110\n",
        'Sample UCS\n"BH 1" 62.5\n"BH 2" 110\n',
        "Sample   UCS\nS1      62.5\n\nSample   UCS\nS2       110\n",
        "Sample,UCS,Note\nS1,62.5,joint at 45 degrees\nS2,110,vein  5  mm\n",
        '"UCS" "E"\n"1" 62.5 20\n"2" 110 30\n',
        '"Rock" "UCS" "E"\n"grey gneiss"  62.5 20\n"schist" 110 30\n',
        "Sample   UCS\nS1      62.5\n\n           1\n\fSample   UCS\nS2       110\n\n           2\n",
        "UCS (MPa)\n62,5 MPa\n100 - 120\n",
    ],
)
def test_forms_of_one_table_read_alike(log, text):
    assert log(text).column("UCS").values == approx([62.5, 110])


@pytest.mark.parametrize(
    "upper", ["Sample  UCS (MPa)         E (GPa)", "Sample     UCS (MPa)         E (GPa)"]
)
def test_a_header_of_two_rows(log, upper):
    table = log(f"{upper}\n        dry   saturated   dry   saturated\nS1      62.0  49.6        18.6\n"
                "S2            68.0        25.5  21.2\n")  # fmt: skip
    assert table.column("UCS dry").values == approx([62])
    assert table.column("E saturated").in_unit("MPa").values == approx([21200])


@pytest.mark.parametrize(
    "text",
    [
        "Sample   UCS    E\nS1        62   20\n     Box 3\nS2        85   25\n",
        "No  Depth  UCS\n1  10.0  62.0\n2 7  13.5  85.0\n3  17.0  47.0\n",
        "Sample Depth UCS\nS1 10 62\nS2 85\nS3 17 47\n",
        "Sample   Depth   UCS\nS1        10.0    62.0\nS2  85  13  4\nS3        17.0    47.0\n",
        "Sample   Depth    UCS\nS1        10.0   62.0\nS2        13.5-9999.0\nS3        17.0   47.0\n",
    ],
)
def test_a_row_that_fits_no_columns_is_refused(log, text):
    with pytest.raises(InputError, match=r"log.csv: row 3 does not line up"):
        log(text)


def test_a_doubtful_split_is_warned_of(log):
    assert (
        "not flush"
        in log("Sample   Point load   UCS\nS1          2.5        62\nS2                     85\n").notes[0]
    )
    assert "split at every space" in log("Sample Point load\nBH 1 2.5\nBH 2 3.5\n").notes[0]


NAMES = ["UCS", "Depth (m)", "Point load", "E", "Tensile strength (MPa)", "RQD"]
CELLS = st.sampled_from(["", "", "-", "7", "62", "110", "0.25", "1234.5", "-3.5"])


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.data(), st.permutations(NAMES), st.sampled_from([str.ljust, str.rjust, str.center]), st.integers(2, 5)
)
def test_a_printed_table_reads_back_whatever_its_gaps(tmp_path_factory, data, names, justify, gap):
    row = st.tuples(st.sampled_from(["S1", "BH 12", "grey gneiss", "4"]), CELLS, CELLS, CELLS)
    rows = [
        ("Sample", *names[:3]),
        *data.draw(st.lists(row, min_size=1, max_size=6)),
        ("S9", "5", "6.5", "70"),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    path = tmp_path_factory.getbasetemp() / "printed.txt"
    path.write_text("\n".join((" " * gap).join(map(justify, row, widths)) for row in rows))
    for name, *cells in list(zip(*rows, strict=True))[1:]:
        assert read_log(path).column(name).values == approx([float(x) for x in cells if x.strip("-")])
