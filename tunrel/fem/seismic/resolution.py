"""Whether the mesh and the time step carry the motion that is asked of them."""

import numpy as np

from tunrel.fem.laws.materials import Materials
from tunrel.fem.seismic.boundary import shear_wave_speeds
from tunrel.fem.staging.construction import Construction
from tunrel.tunnel import TimeHistory

STEPS_PER_PERIOD = 30
"""At the highest frequency, whose period Newmark's method then lengthens by 0.4%."""
_FEWEST_STEPS_PER_PERIOD = 10
_FEWEST_ELEMENTS_PER_WAVE = 2.5
_MOST_UNRESOLVED = 0.1


def resolution_warnings(
    built: Construction, ground: Materials, shaking: TimeHistory, step: float
) -> dict[str, str]:
    found, highest = {}, shaking.highest_frequency
    if step * highest * _FEWEST_STEPS_PER_PERIOD > 1 + 1e-9:
        found["long-time-step"] = (
            f"A time step of {step:g} s is too long for {highest:g} Hz. Leave out seismic.time_step."
        )
    corners = built.space.mesh.nodes[built.space.mesh.triangles[:, :3]]
    sizes = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)
    carried = (shear_wave_speeds(ground) / sizes)[built.ground.standing].min() / _FEWEST_ELEMENTS_PER_WAVE
    if carried < highest:
        found["coarse-for-waves"] = (
            f"The mesh carries shear waves only up to {carried:.2g} Hz, not {highest:g} Hz. "
            "Refine it, or lower seismic.highest_frequency if the record has little above that."
        )
    power = np.abs(np.fft.rfft(shaking.acceleration)) ** 2
    share = (
        power[np.fft.rfftfreq(len(shaking.acceleration), shaking.record_step) > highest].sum() / power.sum()
    )
    if share > _MOST_UNRESOLVED:
        found["unresolved-record"] = (
            f"{share:.0%} of the record's intensity lies above {highest:g} Hz, where the model distorts it. "
            "Raise seismic.highest_frequency, and see whether the forces change."
        )
    return found
