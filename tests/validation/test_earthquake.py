"""The earthquake against closed forms, and its two methods against each other."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tunrel
from tests.fem.seismic.tunnels import (
    LINING,
    MODULUS,
    POISSON,
    RADIUS,
    SMALL,
    SOIL,
    SPEED,
    UNIT_WEIGHT,
    seismic_forces,
    solve,
    surface_history,
)
from tests.references.layer import transfer_function
from tests.references.lined_ring import wang_ovaling
from tests.validation.test_closed_forms import oval_mode
from tunrel.fem.seismic.resolution import STEPS_PER_PERIOD
from tunrel.ground.motion import GRAVITY
from tunrel.ground.synthetic import synthetic_record
from tunrel.tunnel import Bolts, Excavation, Installation, Ovaling, Stage, TimeHistory

THICKNESS = 48
FIRST = SPEED / (4 * THICKNESS)
STEP = 1 / (STEPS_PER_PERIOD * 10)
COLUMN = {"surface": 24, "base": -24, "expansion": 0.5, "wall_elements": 8, "largest_element": SPEED / 50}
"""Elements as the study sizes them for 10 Hz."""
SITE = {"surface": 24, "base": -24, "expansion": 6, "largest_element": SPEED / 50}
AT_ONCE = Installation("relaxation", 0.0)
BOLTED = {
    "bolts": Bolts(4, 1, 1, axial_stiffness=2000, capacity=100),
    "excavation": Excavation("stress-release", (Stage(liner=AT_ONCE, bolts=AT_ONCE),)),
}


def ricker(frequency, step):
    phase = (np.pi * frequency * np.arange(-1.5 / frequency, 1.5 / frequency, step)) ** 2
    return 0.01 * (1 - 2 * phase) * np.exp(-phase)


@pytest.mark.parametrize("modulus", [MODULUS, 5000.0])
def test_ovaling_thrust_matches_wang(modulus):
    wang = wang_ovaling(LINING, radius=RADIUS, shear_strain=1e-3, modulus=modulus, poisson=POISSON)
    error = seismic_forces(solve({}, Ovaling(1e-3, modulus)))[0] / wang.no_slip_thrust - 1
    print("thrust:", error)
    assert abs(error) < 0.03


def test_ovaling_moment_and_shear_match_the_bonded_ring():
    """Wang's moment is for full slip. In this soil, ring theories and the beam differ by about 2%."""
    moment = abs(oval_mode(LINING, RADIUS, MODULUS, POISSON, 2e-3 * (1 - POISSON) * RADIUS, slip=False)[1])
    errors = seismic_forces(solve({}, Ovaling(1e-3, MODULUS)))[1:] / [moment, 2 * moment / RADIUS] - 1
    print("moment, shear:", errors)
    assert np.abs(errors).max() < 0.03


def surface_spectra(motion, base_speed):
    """Frequencies, and the spectra of the input and of the surface's motion. No speed is a rigid base."""
    base = "compliant" if base_speed else "rigid"
    shaking = TimeHistory(motion, STEP, base=base, base_shear_wave_speed=base_speed)
    _, surface = surface_history(COLUMN, shaking)
    return np.fft.rfftfreq(2**14, STEP).clip(1e-3), np.fft.rfft(motion, 2**14), np.fft.rfft(surface, 2**14)


def kramer(frequency, base_speed):
    """Kramer's (1996) layer, with the damping ratio that Rayleigh's rule gives at each frequency."""
    return transfer_function(
        frequency,
        thickness=THICKNESS,
        shear_wave_speed=SPEED,
        damping=0.05 * (5 * FIRST / frequency + frequency / FIRST) / 6,
        impedance_ratio=SPEED / (base_speed or np.inf),
    )


def rayleigh_layer(frequency, base_speed):
    """The same layer solved exactly for Rayleigh damping, as a complex density and a complex modulus."""
    density, modulus = 1 - 0.5j / 6 * FIRST / frequency, 1 + 0.1j / 6 * frequency / FIRST
    phase = 2 * np.pi * frequency * THICKNESS / SPEED * np.sqrt(density / modulus)
    impedance = SPEED / (base_speed or np.inf) * np.sqrt(density * modulus)
    return 1 + (1 / (np.cos(phase) + 1j * impedance * np.sin(phase)) - 1) / density


@pytest.mark.parametrize("base_speed", [None, 760.0], ids=["rigid", "compliant"])
def test_surface_matches_the_damped_layer(base_speed):
    motion = np.pad(synthetic_record(seed=1, duration=4, time_step=STEP).acceleration, (0, 600))
    frequency, applied, surface = surface_spectra(motion, base_speed)
    spectra = (
        surface,
        applied * kramer(frequency, base_speed),
        applied * rayleigh_layer(frequency, base_speed),
    )
    computed, classic, exact = np.fft.irfft(spectra)[:, : len(motion)]
    peak = np.abs(computed).max() / np.abs(classic).max() - 1
    instant = np.abs(computed - exact).max() / np.abs(exact).max()
    print("peak against Kramer, worst instant against Rayleigh's layer:", peak, instant)
    assert abs(peak) < 0.05
    assert instant < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("base_speed", [None, 760.0], ids=["rigid", "compliant"])
def test_amplification_matches_at_every_frequency(base_speed):
    frequency, applied, surface = surface_spectra(np.pad(ricker(4, STEP), (0, 6000)), base_speed)
    band = (frequency > 0.5) & (frequency < 10)
    errors = np.abs(surface / applied / kramer(frequency, base_speed))[band] - 1
    print("worst, and at what frequency:", np.abs(errors).max(), frequency[band][np.abs(errors).argmax()])
    assert np.abs(errors).max() < 0.05


def test_a_pulse_leaves_through_the_compliant_base():
    rise, pulse = THICKNESS / SPEED, ricker(5, STEP)
    shaking = TimeHistory(np.pad(pulse, (0, 250)), STEP, damping=0.0)
    time, surface = surface_history(COLUMN, shaking)
    echo = time > 0.3 + 2.2 * rise
    arrived, reflected = np.abs(surface).max() / pulse.max(), np.abs(surface[echo]).max() / pulse.max()
    print("arrived, reflected:", arrived, reflected)
    assert arrived == pytest.approx(1, abs=0.03)
    assert reflected < 0.05
    _, trapped = surface_history(COLUMN, replace(shaking, base="rigid"))
    assert np.abs(trapped[echo]).max() > 0.9 * np.abs(trapped).max()


@pytest.mark.parametrize("supports", [{}, BOLTED], ids=["lined", "bolted"])
def test_slow_shaking_gives_the_ovaling_forces(supports):
    """A slow acceleration strains the free field by ρ a z / G. Deep down that is nearly even."""
    depth, peak, period = 120, 0.02, 200.0
    layout = {"surface": depth, "base": -60, "expansion": 10, "wall_elements": 32}
    motion = peak * np.sin(np.linspace(0, np.pi, 41)) ** 2
    slow = TimeHistory(
        motion, period / 40, 0.01, base="rigid", modulus=MODULUS, liner_weight=0.3 * UNIT_WEIGHT
    )
    strain = peak * GRAVITY * depth / SPEED**2
    shaken, ovaled = (solve(layout, load, **supports) for load in (slow, Ovaling(strain, MODULUS)))
    errors = seismic_forces(shaken) / seismic_forces(ovaled) - 1
    print("thrust, moment, shear:", errors)
    assert np.abs(errors).max() < 0.05


@pytest.mark.parametrize(
    ("layout", "duration", "highest"),
    [(SMALL, 1.5, 6), pytest.param(SITE, 5, 10, marks=pytest.mark.slow)],
    ids=["small", "site"],
)
def test_halving_the_time_step_changes_little(layout, duration, highest):
    record = synthetic_record(seed=1, peak=0.25, duration=duration, frequency=highest / 4)
    shaking = TimeHistory(record.acceleration, record.time_step, highest, base="rigid", modulus=MODULUS)
    forces = seismic_forces(solve(layout, shaking, SOIL))
    errors = (
        seismic_forces(solve(layout, replace(shaking, time_step=0.5 / (STEPS_PER_PERIOD * highest)), SOIL))
        / forces
        - 1
    )
    yielding = seismic_forces(solve(layout, shaking)) / forces - 1
    print("halved step:", errors, "elastic ground:", yielding)
    assert np.abs(errors).max() < 0.02
    assert np.abs(yielding).max() > 0.05


@pytest.mark.slow
@pytest.mark.skipif("TUNREL_RECORDS" not in os.environ, reason="set TUNREL_RECORDS to a folder of AT2 files")
def test_real_records_run_to_the_end():
    paths = sorted(Path(os.environ["TUNREL_RECORDS"]).glob("*.AT2"))
    assert paths
    for record in map(tunrel.read_record, paths):
        solution = solve(SITE, TimeHistory(record.acceleration, record.time_step, modulus=MODULUS), SOIL)
        print(record.name, seismic_forces(solution), list(solution.warnings))
        assert solution.detail["history.time"][-1] > record.duration
        assert (seismic_forces(solution) > 0).all()
