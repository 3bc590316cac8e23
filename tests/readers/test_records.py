import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tunrel

VALUES = [0.0123, -0.25, 0.5, -0.00042, 0.001, -0.002, 0.003]
TITLE = "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic, 1/2/2000, Nowhere (CUE), 090\n"
UNITS = "ACCELERATION TIME SERIES IN UNITS OF G\n"
BODY = "   .1230000E-01  -.2500000E+00   .5000000E+00  -.4200000E-03   .1000000E-02\n"
BODY += "  -.2000000E-02   .3000000E-02\n"
NEW = f"{TITLE}{UNITS}NPTS=      7, DT=   .0200 SEC,   0 POLE @    30.00000 HZ\n{BODY}"
OLD = f"{TITLE}{UNITS}7    0.0200    NPTS, DT\n{BODY}"


def table(row, scale=1):
    return "".join(row.format(0.02 * i, scale * value) + "\n" for i, value in enumerate(VALUES))


ONE = table("{1:g}")
TWO = table("{:.2f} {:g}")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "quake.txt"

    def read(text, encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return tunrel.read_record(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (NEW, {}),
        (OLD, {"unit": "G", "time_step": 0.02}),
        (NEW.replace("\n", "\r\n"), {"encoding": "utf-16"}),
        (NEW.replace("  -.", "-.").replace("E-0", "D-0"), {}),
        (NEW.replace("OF G", "OF G. FILTER POINTS: HP=0.1 Hz"), {}),
        (TWO, {"unit": "g"}),
        (table("{:.2f},{:g}", 980.665), {"unit": "gal"}),
        (table("{:.2f},{:.9g},", 9.80665), {"unit": "m/s²"}),
        (table("{:.2f};{:g}").replace(".", ","), {"unit": "g"}),
        (table("{:.2f}\t{:g}").replace(".", ","), {"unit": "g"}),
        (table('"{:.2f}","{:g}"').replace(".", ","), {"unit": "g"}),
        ("1995 Kobe\n\nTime (s), Acceleration (cm/sec^2)\n" + table("{:.2f}, {:.9g}", 980.665) + ",\n", {}),
        ("t,a\n# units: g\n" + table("{:.2f},{:g}"), {}),
        (table("{1:g}"), {"unit": "g", "time_step": 0.02}),
        (table("{1:g}").replace(".", ","), {"unit": "g", "time_step": 0.02}),
        (NEW.replace("Nowhere", "Accumoli Velocity Lab"), {}),
        (NEW.replace(BODY, TWO), {}),
        ("7 0.02\n" + ONE, {"unit": "g"}),
        ("7,0.02\n" + TWO, {"unit": "g", "time_step": 0.02}),
        ("7 0.02\n" + BODY, {"unit": "g"}),
        ("0.02 7\n" + ONE, {"unit": "g"}),
        ("7\n0.02\n" + ONE, {"unit": "g"}),
        ("Kobe\n7\n" + ONE, {"unit": "g", "time_step": 0.02}),
        ("7 0.02 ! count and step\n" + ONE, {"unit": "g"}),
        ("dt\n0.02\n" + ONE, {"unit": "g"}),
        (ONE + "# dt = 0.02, units: g\n", {}),
        (
            table("{:.2f} {:g} ").replace(" \n", " ", 1).replace("0.5 \n", "0.5 ").replace("1 \n", "1 "),
            {"unit": "g"},
        ),
        ("t (s),Acc (mg),Vel (cm/s),Disp (cm)\n" + table("{:.2f},{:g},1,2", 1000), {}),
        ("Time  NS (g)  EW (gal)\n" + table("{:.2f} 0.1 {:.9g}", 980.665), {"component": "ew"}),
        (table("{:.2f} 0.1 {:g} 0.2"), {"unit": "g", "component": 2}),
    ],
)
def test_every_form_gives_the_same_record(read, text, options):
    record = read(text, **options)
    assert record.time_step == pytest.approx(0.02)
    assert record.acceleration == pytest.approx(VALUES, rel=1e-5)
    assert not record.synthetic


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TWO, {}, "does not state one unit"),
        (NEW.replace(UNITS, ""), {}, "does not state one unit"),
        (NEW, {"unit": "gal"}, "states its unit as g"),
        (TWO, {"unit": "m/s"}, "not a unit of acceleration"),
        (NEW.replace("  7,", "  8,"), {}, "promises 8 accelerations, but 7"),
        (OLD.replace("7  ", "6  "), {}, "promises 6 accelerations, but 7"),
        (NEW[:-6], {}, "cut short"),
        (NEW.replace(UNITS, "VELOCITY TIME SERIES IN UNITS OF CM/S\n"), {"unit": "g"}, "record of velocity"),
        (NEW, {"time_step": 0.01}, "time step is 0.02 s"),
        (NEW.replace(".0200", ".0000"), {}, "time step of 0 s"),
        (table("{1:g}"), {"unit": "g"}, "no times"),
        (TWO.replace("0.06 -0.00042\n", ""), {"unit": "g"}, "from 0.04 to 0.08 at line 4"),
        (TWO.replace("0.5", "O.5"), {"unit": "g"}, "line 3 has 'O.5'"),
        (TWO.replace("0.0123", "NaN"), {"unit": "g"}, "line 1 has 'NaN'"),
        (TWO.replace("0.00 ", "Infinity "), {"unit": "g"}, "line 1 has 'Infinity'"),
        (table("{1:g}").replace("0.5", "#DIV/0!"), {"unit": "g", "time_step": 0.02}, "line 3 has '#DIV/0!'"),
        (TWO.replace(" 0.5", ""), {"unit": "g"}, "line 3 has 1 number"),
        (table("{:.2f} {:g} 0"), {"unit": "g"}, "2 components: 1, 2.*component = 1"),
        (table("{:.2f} {:g}", 981), {"unit": "g"}, "beyond any earthquake"),
        (table("{:.2f} {:g}", 0), {"unit": "g"}, "every acceleration is zero"),
        ("0,12\n10,15\n20,11\n", {"unit": "gal"}, "times in seconds"),
        ("", {}, "found no record"),
        ("8 0.02\n" + ONE, {"unit": "g"}, "promises 8 accelerations, but 7"),
        ("8 0.02\n" + TWO, {"unit": "g"}, "promises 8 accelerations, but 7"),
        ("14 0.02\n" + TWO, {"unit": "g"}, "promises 14 accelerations, but 7"),
        ("400\n" + ONE, {"unit": "gal", "time_step": 0.02}, "promises 400 accelerations, but 7"),
        ("Number of points: 9\n" + TWO, {"unit": "g"}, "promises 9 accelerations, but 7"),
        ("7 0.01\n" + TWO, {"unit": "g"}, "step as 0.01 s, but the times rise by 0.02 s"),
        ("7 0.02\n" + ONE, {"unit": "g", "time_step": 0.01}, "0.02 s, not 0.01 s"),
        ("dt = 0.01, resampled to dt = 0.02\n" + ONE, {"unit": "g"}, "0.01 s or 0.02 s"),
        ("PGA = 0.30 g\n" + TWO, {}, "peak as 0.3 g, but the values reach 0.5 g"),
        ("PGA = 0.50 g\n" + TWO, {"unit": "gal"}, "peak as 0.5 g"),
        ("units: volts\n" + TWO, {"unit": "g"}, "unit as 'volts'"),
        ("time, acc (counts)\n" + TWO, {"unit": "g"}, "unit as 'counts'"),
        ("time, acc (0.001 g)\n" + TWO, {"unit": "g"}, "unit as '0.001 g'"),
        ("time, acc in g x 100\n" + TWO, {"unit": "g"}, "unit as 'g x 100'"),
        ("Gain 32\n12\n-40\n7\n", {"unit": "gal", "time_step": 0.02}, "digitiser's counts"),
        (NEW.replace(UNITS, "DISPLACEMENT TIME SERIES IN UNITS OF CM\n"), {}, "record of displacement"),
        ("Accelerogram 12\nTime (s), Velocity (cm/s)\n" + TWO, {"unit": "gal"}, "record of velocity"),
        ("Velocity, max 0.5\n" + TWO, {"unit": "gal"}, "record of velocity"),
        ("t (s), x (cm/s)\n" + TWO, {"unit": "gal"}, "record of velocity"),
        ("dt = 0.02\nPeriod (s), Sa (g)\n" + TWO, {}, "a spectrum"),
        (NEW.replace("TIME SERIES", "RESPONSE SPECTRUM"), {}, "a spectrum"),
        ("about " + TWO, {"unit": "g"}, "line 1 has a word among its numbers"),
        ("time,acc (g)\n" + table("{:.2f},"), {"time_step": 0.02}, "only column holds times"),
        ("21 0.02\n" + table("{:.2f} {:g} 0.1"), {"unit": "g"}, "promises 21 accelerations, but 7"),
        ("Response spectrum\nT, acceleration (g)\n" + TWO, {}, "a spectrum"),
        (f"# north\n{ONE}# component east\n{ONE}", {"unit": "g"}, "line 9 seems to start another series"),
        ("1.5 2.5 3.5\n0.5 2.5 1.5\n", {"unit": "gal", "time_step": 0.02}, "components or one series"),
        (TWO, {"unit": "g", "component": 2}, "only component is 1, not 2"),
    ],
)
def test_refusals_name_the_file_and_the_fault(read, text, options, message):
    with pytest.raises(tunrel.InputError, match=rf"quake\.txt: .*{message}"):
        read(text, **options)


@pytest.mark.parametrize(
    "statement",
    [
        "dt=0.02",
        "DT: .02 SEC",
        "Δt = 20 ms",
        "time_step,0.02",
        "Time Increment (s)   : 0.02",
        "Sampling interval of the record: 2.0E-02",
        "SAMPLING_INTERVAL_MS: 20",
        "#SampleRate(Hz): 50",
        "Sampling rate: 0.02 s",
        "sampled at 50 Hz",
        "7 samples, 50 sps",
        "50 samples per second",
        "7 points at equal spacing of 0.02 sec",
        "dt = 1/50",
    ],
)
def test_a_step_in_any_header_is_used_and_beats_the_argument(read, statement):
    assert read(f"{statement}\n{ONE}", unit="g").time_step == pytest.approx(0.02)
    with pytest.raises(tunrel.InputError, match=r"0\.02 s, not 0\.01 s"):
        read(f"{statement}\n{ONE}", unit="g", time_step=0.01)


@pytest.mark.parametrize(
    ("statement", "in_g"),
    [
        ("Acceleration time series in m/s/s", 1 / 9.80665),
        ("t,acc_m_s2", 1 / 9.80665),
        ("a [m s^-2]", 1 / 9.80665),
        ("in metres per second squared", 1 / 9.80665),
        ("#AmplitudeUnit:  gal. DCoffset(corr)", 1 / 980.665),
        ("cm/sec**2", 1 / 980.665),
        ("Full scale (g): 2\nvalues in CM/SEC/SEC", 1 / 980.665),
        ("PGA = 0.00051 g\nunits: gal", 1 / 980.665),
        ("UNITS ARE SEC AND G/10", 0.1),
        ("acceleration in g", 1),
        ("acceleration (milli-g)", 0.001),
        ("s\tg", 1),
        ("a\u00a0(m\u00a0s⁻²)", 1 / 9.80665),
    ],
)
def test_a_unit_in_any_header_is_used_and_beats_the_argument(read, statement, in_g):
    assert read(f"{statement}\n{TWO}").peak == pytest.approx(0.5 * in_g)
    with pytest.raises(tunrel.InputError, match=r"states its unit as .*, not ft/s2"):
        read(f"{statement}\n{TWO}", unit="ft/s2")


@pytest.mark.parametrize(
    "remark",
    [
        "Prepared by G. Smith, step 2 of 3",
        "Kobe 1995, scaled to 0.3 g",
        "Original PGA: 0.82 g",
        "Matched to the EC8 spectrum",
        "Artificial record for the EC8 spectrum",
        "Vs30 (m/s): 760",
        "Station elevation (m): 12",
        "Acceleration\nBaseline corrected for zero displacement",
        "Band-pass 0.1 to 25 Hz, 5 points per line",
        "Period of the instrument (s): 0.04",
        "Scale factor: 1.2",
    ],
)
def test_remarks_are_not_taken_for_statements(read, remark):
    assert read(f"{remark}\n{ONE}", unit="gal", time_step=0.02).peak == pytest.approx(0.5 / 980.665)


@pytest.mark.parametrize(("offset", "count"), [(-100, 40), (0, 43), (200, 40)])
def test_fixed_width_numbers_that_touch_are_one_series(read, offset, count):
    values = offset + 90 * np.sin(0.3 * np.arange(count))
    text = "".join(
        f"{value:9.{4 if offset <= 0 else 5}f}" + "\n" * (i % 8 == 7) for i, value in enumerate(values)
    )
    assert read(text, unit="gal", time_step=0.005).acceleration * 980.665 == pytest.approx(values, abs=1e-4)


def test_components_side_by_side_are_never_run_together(read):
    waves = np.sin(0.1 * np.arange(60)[:, None] + [0, 2, 4])
    text = "".join(" ".join(map(str, row)) + "\n" for row in waves)
    with pytest.raises(tunrel.InputError, match="3 components"):
        read(text, unit="gal", time_step=0.01)
    assert read(text, unit="g", time_step=0.01, component=3).acceleration == pytest.approx(waves[:, 2])


def test_times_printed_with_too_few_digits_give_the_true_step(read):
    text = "".join(f"{0.0025 * i:.3f} {np.sin(i):.3f}\n" for i in range(401))
    assert read(text, unit="g").time_step == pytest.approx(0.0025)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.sampled_from([NEW, OLD, TWO]),
    st.integers(0, 250),
    st.integers(0, 9),
    st.text('09.,;-eE "\n#', max_size=5),
)
def test_a_damaged_file_is_read_or_refused(read, text, place, lost, inserted):
    with contextlib.suppress(tunrel.InputError):
        record = read(text[:place] + inserted + text[place + lost :], unit="g")
        assert 0 < record.peak <= 10
