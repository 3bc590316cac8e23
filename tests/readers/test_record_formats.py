"""The networks' formats, each written here round one made-up motion."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tunrel
from tests.tunnels import ELASTIC, hole
from tunrel.study.definition import Definition

G = 980.665
WAVE = 400 * np.sin(np.arange(40) * np.pi / 10) * np.hanning(40)
GAL = WAVE - WAVE.mean()
PEAK = np.abs(GAL).max()


def block(values, form, per_line):
    cells = [form(value) if callable(form) else format(value, form) for value in values]
    return "".join("".join(cells[at : at + per_line]) + "\n" for at in range(0, len(cells), per_line))


def filled(count, blank, places):
    """A numeric header. Places count from 1, as in the specifications."""
    return [places.get(place, blank) for place in range(1, count + 1)]


def esm(kind="ACCELERATION", unit="cm/s^2", stream="HNE"):
    head = f"EVENT_NAME: MADE UP\nVS30_M/S: \nSAMPLING_INTERVAL_S: 0.005000\nNDATA: 40\nSTREAM: {stream}\n"
    head += f"UNITS: {unit}\nINSTRUMENT: sensor = ACCELEROMETER\nFULL_SCALE_G: 2\nPGA_CM/S^2: {-PEAK:.6f}\n"
    head += f"TIME_PGA_S: 0.1\nDATA_TYPE: {kind}\n" + "".join(f"USER{i}: \n" for i in range(53))
    return head + block(GAL, ".6f", 1)


def knet(direction="E-W"):
    head = "Origin Time       2000/01/02 03:04:00\nSampling Freq(Hz) 200Hz\nDuration Time(s)  0.2\n"
    head += f"Dir.              {direction}\nScale Factor      2000(gal)/8388608\n"
    head += f"Max. Acc. (gal)   {PEAK:.3f}\nLast Correction   2000/01/02 03:00:00\nMemo.\n"
    return head + block(np.rint(GAL * 8388608 / 2000).astype(int) - 18000, "9d", 8)


def smc(title="2 CORRECTED ACCELEROGRAM", times=None):
    values = GAL if times is None else np.column_stack([times, GAL]).ravel()
    head = (
        f"{title}\n*\nXXX\n     2000  01  02\nMoment Mag=\nstation = Nowhere component=    360\n" + "*\n" * 5
    )
    head += block(filled(48, -32768, {16: 2, 17: len(values)}), "10d", 8)
    reals = {2: 200 if times is None else 1.7e38, 30: GAL.max(), 32: GAL.min()}
    head += block(filled(50, 1.7e38, reals), "15.7E", 5) + "| two comments, 1 2 3\n|\n"
    return head + block(
        values, lambda value: f"{value:11.4E}".replace("E+0", "E+").replace("E-0", "E-")[-10:], 8
    )


def cosmos(channel="1: 90 Deg", kind="acceleration", unit="cm/sec2(04)", scale=1):
    head = f"Corrected {kind}    (Format v01.20 with 13 text lines)\n" + "text\n" * 7
    head += f"Sta Chan   {channel} (Rcrdr Chan  1) Location:\n" + "text\n" * 4
    head += " 100 Integer-header values follow on  10 lines, Format= (10I8)\n" + block([-999] * 100, "8d", 10)
    head += " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
    head += block(filled(100, -999, {34: 0.02, 62: 5, 64: PEAK * scale}), "15.6f", 5)
    head += '   1 Comment line(s) follow, each starting with a "|":\n| resampled\n'
    head += f"      40 {kind} pts, approx    0 secs, units={unit},Format=(8F10.5)\n"
    return head + block(GAL * scale, "10.5f", 8) + "End-of-data\n"


def csmip_1(channel="1:  90 Deg", times=None):
    head = "Uncorrected Accelerogram Data\n" + "text\n" * 5 + f"Chan  {channel}\n" + "text\n" * 3
    head += f"No. of Points =  40\nUnits of uncor accel are sec and g/10.   Max  = {PEAK / G:.3f} g\ntext\n"
    head += block([12000] * 100, "5d", 16) + block([0] * 50, "10.3f", 8)
    if times is not None:
        return head + block(np.column_stack([times, 10 * GAL / G]).ravel(), "7.3f", 10) + "/&\n"
    head += "    40 Accelerogram points at 200 pts/sec in units of g .      Format: (8f9.6)\n"
    return head + block(GAL / G, "9.6f", 8) + "/&  ---  End of Data  ---\n"


def csmip_2(channel="1:  90 Deg", scale=1, step=0.005):
    text = f"Corrected accelerogram   Chan  {channel}  from\nUncorrected Accelerogram Data\n" + "text\n" * 5
    text += f"Chan  {channel}\n" + "text\n" * 9 + f"Peak acceleration = {PEAK * scale:9.3f}  cm/sec/sec\n"
    text += "text\n" * 7 + block([12000] * 100, "5d", 16) + block(filled(100, 0, {61: step}), "10.7f", 8)
    for name, unit, factor in (("accel", "cm/sec2", scale), ("veloc", "cm/sec", 0.1), ("displ", "cm", 0.01)):
        text += f"    40 points of {name} data equally spaced at {step:.3f} sec, in {unit}. (8f10.6)\n"
        text += block(GAL * factor, lambda value: f"{value:10.6f}"[:10], 8)
    return text + "/&  ---  End of data  ---\n"


FILES = {
    "esm": esm(),
    "knet": knet(),
    "smc": smc(),
    "smc with times": smc("1 UNCORRECTED ACCELEROGRAM", 0.005 * np.arange(40)),
    "cosmos": cosmos(),
    "cosmos in g": cosmos(unit="g(02)", scale=1 / G),
    "cosmos with velocity": cosmos() + cosmos(kind="velocity", unit="cm/sec(05)", scale=0.1),
    "csmip 1": csmip_1(),
    "csmip 1 with times": csmip_1(times=0.005 * np.arange(40)),
    "csmip 2": csmip_2(),
    "csmip 2 in capitals": csmip_2().upper().replace(", IN CM/SEC2. (8F10.6)", ".  (UNITS: CM/SEC/SEC)"),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "quake.txt"

    def read(text, **options):
        path.write_text(text)
        return tunrel.read_record(path, **options)

    return read


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_record_with_no_argument(read, name):
    for text in (FILES[name], "\n" + FILES[name].replace("\n", "  \r\n") + "\n"):
        record = read(text)
        assert record.time_step == pytest.approx(0.005)
        assert record.acceleration == pytest.approx(GAL / G, abs=6e-5)  # The coarsest prints 0.0001 g.


@pytest.mark.parametrize("name", FILES)
def test_an_argument_must_agree_with_the_header(read, name):
    unit = {"cosmos in g": "g", "csmip 1": "g", "csmip 1 with times": "g/10"}.get(name, "gal")
    assert read(FILES[name], unit=unit, time_step=0.005).peak == pytest.approx(PEAK / G, rel=1e-3)
    with pytest.raises(tunrel.InputError, match=r"states its unit as (cm/s2|gal|g|g/10), not m/s2"):
        read(FILES[name], unit="m/s2")
    with pytest.raises(tunrel.InputError, match=r"0\.005 s, not 0\.01 s"):
        read(FILES[name], time_step=0.01)


@pytest.mark.parametrize("name", FILES)
def test_a_file_cut_anywhere_is_refused_or_still_whole(read, name):
    lines = FILES[name].splitlines(keepends=True)
    with pytest.raises(tunrel.InputError, match="promises 40"):
        read("".join(lines[:-2]))
    for kept in range(len(lines)):
        with contextlib.suppress(tunrel.InputError):
            assert read("".join(lines[:kept])).acceleration == pytest.approx(GAL / G, abs=6e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (esm("VELOCITY", "cm/s"), "record of velocity"),
        (esm("DISPLACEMENT", "cm"), "record of displacement"),
        (esm("ACCELERATION RESPONSE SPECTRUM"), "a spectrum"),
        (smc("3 VELOCITY"), "record of velocity"),
        (smc("4 DISPLACEMENT"), "record of displacement"),
        (smc("5 RESPONSE SPECTRA"), "a spectrum"),
        (smc("0 UNKNOWN"), "does not state one unit"),
        (smc()[:-4], "last number.*cut short"),
        (cosmos(kind="velocity", unit="cm/sec(05)"), "record of velocity"),
        (cosmos(kind="displacement", unit="cm(06)"), "record of displacement"),
        (cosmos(kind="response spectra"), "a spectrum"),
        (cosmos(kind="raw accel.", unit="counts(50)"), "unit as 'counts'"),
        (cosmos().replace("approx    0", "approx   20"), "about 20 s"),
        ("Response and Fourier amplitude spectra\n" + csmip_2(), "a spectrum"),
        (esm(unit="mm/s^2"), "gives the peak as"),
        (knet().replace("2000(gal)", "3920(gal)"), "gives the peak as"),
        (smc().replace(f"{GAL.max():15.7E}", f"{900:15.7E}"), "gives the peak as"),
        (cosmos().replace(f"{PEAK:15.6f}", f"{900:15.6f}"), "gives the peak as"),
        (csmip_2().replace("in cm/sec2", "in in/sec2"), "gives the peak as"),
        (csmip_1(times=0.005 * np.arange(40)).replace("g/10", "g"), "gives the peak as"),
        (smc(times=0.005 * np.arange(40)[::-1]), "run backwards"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_say_what_the_file_is(read, text, message):
    with pytest.raises(tunrel.InputError, match=rf"quake\.txt: .*{message}"):
        read(text)


@pytest.mark.parametrize("write", [cosmos, csmip_2])
def test_one_of_several_components_must_be_chosen(read, write):
    text = write("4:   0 Deg") + write("5:  Up", scale=0.5) + write("6:  90 Deg", scale=0.25)
    with pytest.raises(tunrel.InputError, match=r'4 \("0 Deg"\), 5 \("Up"\), 6 \("90 Deg"\).*component = 4'):
        read(text)
    for component, scale in ((4, 1), ("0", 1), ("up", 0.5), ("5", 0.5), ("90 deg", 0.25), (6, 0.25)):
        record = read(text, component=component)
        assert record.peak == pytest.approx(scale * PEAK / G, rel=1e-5)
        assert record.vertical == (scale == 0.5)
    with pytest.raises(tunrel.InputError, match="0 names none"):
        read(text, component=0)


def test_a_step_that_the_text_rounds_is_taken_from_the_real_header(read):
    assert read(csmip_2(step=1 / 256)).time_step == pytest.approx(1 / 256, rel=1e-4)


def test_uneven_points_are_joined_by_straight_lines(read):
    times = np.cumsum(np.tile([0.01, 0.03, 0.02, 0.04], 10)) - 0.01
    record = read(smc("1 UNCORRECTED ACCELEROGRAM", times))
    assert record.duration == pytest.approx(times[-1])
    assert record.acceleration == pytest.approx(np.interp(record.time, times, GAL / G), abs=1e-5)
    assert "unevenly spaced" in record.notes[-1]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from(list(FILES)), st.integers(0, 4000), st.integers(0, 9), st.text("09.-eE \n", max_size=5)
)
def test_a_damaged_file_keeps_its_size_or_is_refused(read, name, place, lost, inserted):
    text = FILES[name]
    place %= len(text)
    with contextlib.suppress(tunrel.InputError):
        assert read(text[:place] + inserted + text[place + lost :]).peak == pytest.approx(PEAK / G, rel=0.03)


@pytest.fixture
def shaken(tmp_path):
    def shaken(text, **keys):
        (tmp_path / "quake.txt").write_text(text)
        seismic = {"method": "time-history", "record": str(tmp_path / "quake.txt"), **keys}
        ground = ELASTIC | {"unit_weight": 0.02}
        return Definition(hole(ground=ground, stress={"depth": 10, "ratio": 0.5}, seismic=seismic))

    return shaken


def test_a_study_chooses_a_component_and_says_which(shaken):
    text = csmip_2("1:  90 Deg") + csmip_2("2:  Up")
    with pytest.raises(tunrel.InputError, match=r"seismic\.record.*component = 1"):
        shaken(text)
    with pytest.raises(tunrel.InputError, match=r"seismic\.component: must be a whole number, or a name"):
        shaken(text, component=1.5)
    level, upright = shaken(text, component=1), shaken(text, component="up")
    assert "The record is component 90 Deg of quake.txt." in level.assumptions
    assert not any("vertical" in warning for warning in level.warnings)
    assert any("component Up is vertical" in warning for warning in upright.warnings)
    assert level.model().fingerprint != upright.model().fingerprint


def test_a_study_names_its_own_key_for_the_step(shaken):
    with pytest.raises(tunrel.InputError, match="Leave out record_step"):
        shaken(esm(), record_step=0.01)


@pytest.mark.parametrize(
    ("text", "keys", "word", "warned"),
    [
        (knet("2"), {}, "borehole", True),
        (knet("2"), {"base": "rigid"}, "borehole", False),
        (knet("5"), {}, "borehole", False),
        (knet("6"), {}, "vertical", True),
        (esm(stream="HNZ"), {}, "vertical", True),
        (esm(), {}, "baseline", False),
        (block(GAL + 100, ".3f", 1), {"unit": "gal", "record_step": 0.005}, "baseline", True),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_study_warns_of_a_record_that_the_model_misapplies(shaken, text, keys, word, warned):
    assert any(word in warning for warning in shaken(text, **keys).warnings) == warned
