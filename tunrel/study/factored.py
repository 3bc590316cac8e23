"""What a study says of its partial factors."""

from collections.abc import Collection, Iterable, Mapping

from tunrel.inputs.keys import Realisation
from tunrel.inputs.parts.factors import TABLE

_PREFIX = f"{TABLE}."


def applied_factors(case: Realisation, random: Collection[str]) -> dict[str, str]:
    """By path, the value in words of each factor that the model read and that is not always 1."""
    return {
        path: f"random, with a mean of {value:.4g}" if path in random else f"{value:g}"
        for path, value in case.used.items()
        if path.startswith(_PREFIX) and (path in random or value != 1)
    }


def factor_assumptions(factors: Mapping[str, str], *, has_bolts: bool) -> list[str]:
    if not factors:
        return []
    return [
        f"Partial factors are applied as in EN 1992-1-1:2004 ({_listed(factors)}). The strengths given are "
        "taken as characteristic. Each factor of safety is the design capacity over the factored forces, but "
        "forces and displacements are reported unfactored." + " The bolts are not factored." * has_bolts
    ]


def reliability_warnings(factors: Mapping[str, str], varied: Iterable[str] = ()) -> list[str]:
    """For a study whose pf is asked for. `varied` are the paths that its analyses vary."""
    if not (factors := {**factors, **{path: "varied" for path in varied if path.startswith(_PREFIX)}}):
        return []
    return [
        f"Partial factors are applied in a reliability analysis ({_listed(factors)}). Wherever a limit state "
        "reads a factor of safety, pf and β are those of the design check, and not the lining's true ones. "
        f"For those, remove [{TABLE}] and give the strengths their real distributions."
    ]


def _listed(factors: Mapping[str, str]) -> str:
    return "; ".join(f"{path.removeprefix(_PREFIX)} {value}" for path, value in factors.items())
