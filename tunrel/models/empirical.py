"""The empirical model: tunnel strain by one formula, against a critical strain."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from tunrel.analytic import empirical
from tunrel.errors import CollapseError
from tunrel.ground.ranges import warn
from tunrel.inputs.keys import Keys, Realisation
from tunrel.inputs.parts import ground as properties
from tunrel.inputs.parts.criteria import mohr_coulomb_strength
from tunrel.inputs.parts.indices import INDICES, quality
from tunrel.inputs.parts.section import Shape, shape
from tunrel.inputs.parts.stress import is_shallow, vertical_stress
from tunrel.inputs.sources import Sources, blaming
from tunrel.models.model import TunnelModel
from tunrel.models.squeezing import squeezing_strength
from tunrel.runs.run import Output

_LARGEST_STRAIN = 0.1


class EmpiricalModel(TunnelModel):
    @staticmethod
    def survey(case: Realisation, sources: Sources) -> list[str]:
        for table in ("ground", "stress", "domain", "mesh", "solver"):
            case.excuse(table, "the empirical formula has no use for it")
        names = ["strain", "displacement.crown", "displacement.max"]
        with suppress(CollapseError):  # The run at the mean values will report it.
            _strain(case, shape(case, sources))
        return names if _critical_strain(case) is None else [*names, "critical_strain", "fos.strain"]

    def _solve(self, inputs: Mapping[str, float]) -> Output:
        case = self.study.case(inputs)
        strain, radius = _strain(case, shape(case, self.study.sources))
        responses = {"strain": strain} | dict.fromkeys(
            ("displacement.crown", "displacement.max"), strain * radius
        )
        if (critical := _critical_strain(case)) is not None:
            responses |= {"critical_strain": critical, "fos.strain": critical / max(strain, 1e-6 * critical)}
        warning = f"The strain is {strain:.0%}, beyond the small strain for which the formula was made."
        return Output(responses, {"large-strain": warning} if strain > _LARGEST_STRAIN else {})


def _strain(case: Realisation, section: Shape) -> tuple[float, float]:
    """The strain, and the radius that it is a share of."""
    method = case["empirical"].get("method", "barton")
    if is_shallow(case, section.equivalent_radius) and method != "barton":
        warn('The tunnel is less than two diameters deep, but the formula has no surface. Use model = "fem".')
    with blaming("empirical"):
        return _METHODS[method](case["ground"], section, vertical_stress(case))


def _barton(ground: Keys, section: Shape, stress: float) -> tuple[float, float]:
    ground.case.assume("Strain is the crown's displacement by Barton (2002), over half the span.")
    ucs = ground.need("ucs", "Barton's formula needs the intact rock's strength.")
    strain = empirical.barton_strain(quality(ground), stress, ucs, section.width)
    return float(strain), section.width / 2


def _hoek_marinos(ground: Keys, section: Shape, stress: float) -> tuple[float, float]:
    ground.case.assume(
        "Strain is that of Hoek and Marinos (2000), for a circle of the same area under the vertical stress."
    )
    strain = empirical.hoek_marinos_strain(squeezing_strength(ground), stress, _pressure(ground))
    return float(strain), section.equivalent_radius


def _duncan_fama(ground: Keys, section: Shape, stress: float) -> tuple[float, float]:
    ground.case.assume(
        "Strain is that of Duncan Fama (1993), for a circle of the same area under the vertical stress."
    )
    strength, (modulus, poisson) = mohr_coulomb_strength(ground), properties.elasticity(ground)
    strain = empirical.duncan_fama_strain(
        strength.cohesion, strength.friction, modulus, poisson, stress, _pressure(ground)
    )
    return float(strain), section.equivalent_radius


_METHODS: dict[str, Callable[[Keys, Shape, float], tuple[float, float]]] = {
    "barton": _barton,
    "hoek-marinos": _hoek_marinos,
    "duncan-fama": _duncan_fama,
}


def _pressure(ground: Keys) -> float:
    return ground.case["empirical"].get("support_pressure", 0.0)


def _critical_strain(case: Realisation) -> float | None:
    ground = case["ground"]
    if (given := case["empirical"].get("critical_strain")) is not None:
        return given
    if "ucs" not in ground or not ground.choice("intact_modulus", "modulus_ratio"):
        return None
    if not ground.choice(*INDICES):
        return None
    case.assume("The critical strain is the rock mass's strength over its modulus, from Q (Ramamurthy).")
    # Ramamurthy's formulae in Q came from those in RMR by Barton's line, so only that line leads back.
    q, modulus = quality(ground, "barton"), properties.intact_modulus(ground)
    return float(empirical.critical_strain(q, ground.get("ucs"), modulus))
