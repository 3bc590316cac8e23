"""What a caption adds where partial factors lie between the forces drawn and the factor of safety."""

from tunrel.inputs.parts.factors import TABLE
from tunrel.report.evidence import Evidence


def safety_note(evidence: Evidence, *, is_final: bool = False) -> str:
    if not (listed := _listed(evidence, ("concrete", "ribs"), is_final)):
        return ""
    return f" The factor of safety includes partial factors ({listed}), and the forces do not."


def envelope_note(evidence: Evidence, part: str, *, is_final: bool = False) -> str:
    if not (listed := _listed(evidence, (part,), is_final)):
        return ""
    return (
        f" Partial factors are applied ({listed}): the forces are unfactored, and the envelopes are design "
        "capacities divided by the load factor."
    )


def _listed(evidence: Evidence, parts: tuple[str, ...], is_final: bool) -> str:
    """The factors on these parts that are not 1 at the mean values."""
    values = evidence.mean_inputs
    concrete = "concrete" in parts and (is_final or "liner.thickness" in values)
    ribs = "ribs" in parts and "ribs.spacing" in values and not is_final
    bars = "final_liner." * is_final + "reinforcement.cover"
    acting = {"concrete": concrete, "steel": ribs or (concrete and bars in values)}
    acting["load"] = concrete or ribs
    factors = {name: values.get(f"{TABLE}.{name}", 1) for name, acts in acting.items() if acts}
    return ", ".join(f"{name} {value:.4g}" for name, value in factors.items() if value != 1)
