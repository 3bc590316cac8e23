"""Prints calibration's errors for docs/advancing-face.md: `python -m tests.validation.calibration_table`."""

import warnings

import tunrel
from tests.tunnels import SUNKOSHI, UNEVEN, calibrated, drive, mohr_coulomb

ELASTIC = {"criterion": "elastic", "modulus": 1000, "poisson": 0.3}


def case(ratio, shape="circle", **tables):
    """Under a mean stress of 12.5 MPa."""
    vertical = 25 / (1 + ratio)
    stress = {"vertical": vertical, "horizontal": ratio * vertical, "out_of_plane": 12.5}
    if shape != "circle":
        tables |= {"section": {"shape": shape, "width": 8, "height": 8}, "domain": {"expansion": 5}}
    return drive("3d", **UNEVEN | {"stress": stress}, **tables)


CASES = {
    "Yielding circle, 1.5": case(1.5),
    "Circle, c 0.5, 1.5": case(1.5, ground=mohr_coulomb(0.5, 25, 5)),
    "Circle, c 5 and φ 35°, 0.5": case(0.5, ground=mohr_coulomb(5, 35, 5)),
    "Yielding horseshoe, 1.5": case(1.5, "horseshoe"),
    "Elastic inverted D, 0.5": case(0.5, "inverted-d", ground=ELASTIC),
    "Yielding inverted D, 1": case(1, "inverted-d"),
    "Yielding inverted D, 0.5": case(0.5, "inverted-d"),
    "Yielding circle, 0.5": case(0.5),
    "Yielding circle, 0.33": case(1 / 3),
}


def row(name, solid, plane):
    true, found = solid.evaluate(), plane.evaluate()

    def errors(quantity, *places):
        return [found[f"{quantity}.{place}"] / true[f"{quantity}.{place}"] - 1 for place in places]

    places = ("sidewall", "crown", "invert")
    worst = max(errors("displacement", *places), key=abs)
    cells = errors("thrust", "max"), errors("thrust", *places), [worst], errors("moment", "max")
    print("|", name, *("| " + ", ".join(f"{one:+.0%}" for one in cell) for cell in cells), "|", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sunkoshi = tunrel.load_study(SUNKOSHI.with_name("advancing-face.toml"))
    row("Sunkoshi", sunkoshi.changed({"model": "3d"}), sunkoshi)
    for name, tables in CASES.items():
        row(name, tunrel.Study(tables), tunrel.Study(calibrated(tables)))
