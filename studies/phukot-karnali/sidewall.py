"""Prints the README's table of readings and checks the sidewall. `--3d` adds three minutes and 3 GB."""

import math
import sys
import warnings
from pathlib import Path

import numpy as np

import tunrel

COLUMNS = ("concrete.fos.crown", "concrete.fos.sidewall", "ribs.fos.crown", "ribs.fos.sidewall", "fos.min")
QUARTER = math.tan(math.pi / 8)  # The bulge of a quarter circle.

warnings.simplefilter("ignore")  # The liner is overloaded, and the paper's box is near.
study = tunrel.load_study(Path(__file__).with_name("study.toml"))


def outline(*points):
    return {"section": {"shape": "outline", "points": [*points]}}


def two_figures(value):
    return f"{value:#.2g}" if value < 9.95 else f"{float(f'{value:.2g}'):.0f}"


def installed_by(key, value):
    return {"excavation.support_distance": None, f"excavation.{key}": value}


bare_displacement = study.evaluate()["unsupported.displacement.max"]
one_core, three_cores = installed_by("core_moduli", [951]), installed_by("core_moduli", [4162, 2081, 951])
elastic = {"ground": {"criterion": "elastic", "modulus": 8324, "poisson": 0.25}, "analyses": None}
turned = {"stress.vertical": 6.3, "stress.horizontal": 18.9}
readings = {
    "As stated": {},
    "Corners rounded to 1 m": outline([-3, 0], [3, 0, QUARTER], [4, 1], [4, 4, 1], [-4, 4], [-4, 1, QUARTER]),
    "Floor bare": {"liner.above": -3.6},
    "Floor dished by 0.8 m": outline([-4, 0, 0.2], [4, 0], [4, 4, 1], [-4, 4]),
    "Horseshoe": {"section.shape": "horseshoe"},
    "Shotcrete 0.2 m thick": {"liner.thickness": 0.2},
    "A true W150x18": {
        "ribs.area": None,
        "ribs.inertia": None,
        "ribs.depth": None,
        "ribs.section": "W150x18",
    },
    "8,324 MPa as the intact modulus": {"ground.modulus": None, "ground.intact_modulus": 8324},
    "Dilation of 25°": {"ground.dilation": 25},
    "Lined at the printed 58% of the bare displacement": installed_by(
        "support_displacement", 0.58 * bare_displacement
    ),
    "Lined at the printed 13.9 mm": installed_by("support_displacement", 0.01392),
    "One core, the printed 951 MPa": one_core,
    "Three cores: 4,162, 2,081 and 951 MPa": three_cores,
    "Six cores, on through 500 and 250 to 125 MPa": installed_by(
        "core_moduli", [4162, 2081, 951, 500, 250, 125]
    ),
    "Advancing face, calibrated": {"excavation.timing": "advancing-face"},
    "Full slip": {"liner.slip": True},
    "The same, after the one core": {"liner.slip": True} | one_core,
    "The same, after the three cores": {"liner.slip": True} | three_cores,
    "Greater stress horizontal": turned,
    "The same, with the three cores": turned | three_cores,
    "Rock that does not yield": elastic,
    "The same, with the one core": elastic | one_core,
    "28 wall elements": {"mesh.wall_elements": 28},
    "112 wall elements": {"mesh.wall_elements": 112},
}
if "--3d" in sys.argv:
    readings["Three dimensions, 28 wall elements"] = {"model": "3d", "mesh.wall_elements": 28}

for name, changes in readings.items():
    found = study.changed(changes).evaluate()
    print("|", " | ".join([name, *(two_figures(found[column]) for column in COLUMNS)]), "|")

solution = study.solve()
thickness, modulus = 0.1, 25000 / (1 - 0.15**2)
thrust = solution.responses["concrete.thrust.sidewall"] / thickness
bending = 6 * abs(solution.responses["concrete.moment.sidewall"]) / thickness**2
print(f"Stress in the sidewall's shotcrete: {thrust:.1f} MPa from thrust, {bending:.1f} MPa from bending")

x, y = solution.points.T
wall = np.flatnonzero(np.isclose(x, 4) & (abs(y) < 1))
wall = wall[y[wall].argsort()]
rise = (solution.displacement - solution.stages[-2].displacement)[wall, 1]
below, above = np.interp([-0.25, 0.25], y[wall], rise)
strain = (below - above) / 0.5
print(f"Once lined, the rock there shortens by {strain:.3%}, which is {strain * modulus:.1f} MPa")

upright = solution.lining[np.isclose(solution.lining["x"], 4)]
print(f"The shotcrete's best factor on the upright wall: {upright['concrete.fos'].max():.2f}")
