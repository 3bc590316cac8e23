"""How a lining is built and what it serves for: slip, joints, yielding, hardening, relining and filling."""

from dataclasses import replace

from tunrel.inputs.keys import Keys, Realisation
from tunrel.inputs.parts import supports
from tunrel.inputs.parts.factors import partial_factors
from tunrel.inputs.schema.table import Refusal
from tunrel.support.hardening import Hardening
from tunrel.support.yielding import Yielding
from tunrel.tunnel import Liner, Segments

_NEEDS_A_FACE = (
    'needs a face that advances. Use model = "axisymmetric" or "3d", or model = "fem" with '
    'excavation.timing = "advancing-face".'
)


def ring(case: Realisation, *, has_face: bool) -> Liner | None:
    """As a circle in even stress has it, which neither bends nor slips."""
    if (section := supports.lining(case)) is None:
        for name in ("yielding", "segments", "final_liner"):
            if case[name]:
                raise Refusal(name, "needs a lining to begin with. Add [liner].")
        return None
    return Liner(section, yielding=_yielding(case), hardening=_hardening(case, has_face))


def final_ring(case: Realisation) -> Liner | None:
    if not (keys := case["final_liner"]):
        return None
    _refuse_earthquake(case, "final_liner")
    case.assume(
        "The final lining goes in free of stress, on the line of the first, which then decays to nothing "
        "with its ribs. Responses that do not begin with final. are those before that."
    )
    return Liner(supports.concrete(keys, keys.inner("reinforcement"), partial_factors(case)))


def excuse_bending(case: Realisation) -> None:
    for path in ("liner.slip", "final_liner.slip", "segments"):
        case.excuse(path, "a circle in even stress neither bends nor slips")


def liner(case: Realisation, *, has_face: bool) -> Liner | None:
    if (found := ring(case, has_face=has_face)) is None:
        return None
    found = _on_wall(found, supports.lining_keys(case), "lining")
    if found.slip and len(case.items_of("stages")) > 1:
        raise Refusal("liner.slip", "needs a ring that is closed at once. Remove it, or the [[stages]].")
    if not (keys := case["segments"]):
        return found
    if found.above is not None or len(case.items_of("stages")) > 1:
        cure = "Remove [[stages]] and liner.above, or the segments."
        raise Refusal("segments", f"make a closed ring, which goes in at once. {cure}")
    if found.hardening:
        raise Refusal("segments", "are precast, so cannot have [liner.hardening]. Remove one or the other.")
    case.assume("The segments' joints are linear springs in rotation, and as strong as the segments.")
    return replace(found, segments=Segments(keys.get("count"), keys.get("stiffness")))


def final_liner(case: Realisation) -> Liner | None:
    return (found := final_ring(case)) and _on_wall(found, case["final_liner"], "final lining")


def internal_pressure(case: Realisation) -> float:
    """Either lining's table may give it."""
    given = [keys for keys in (case["liner"], case["final_liner"]) if "internal_pressure" in keys]
    if len(given) > 1:
        message = "conflicts with final_liner.internal_pressure. Keep one: either acts on the final lining."
        raise Refusal("liner.internal_pressure", message)
    if not given:
        return 0.0
    case.assume(
        "The internal pressure comes last, and evenly. The lining is watertight, and its factor of safety is "
        "the lower of empty and filled."
    )
    return given[0].get("internal_pressure")


def _on_wall(found: Liner, keys: Keys, name: str) -> Liner:
    slip = "slip" in keys and keys.get("slip")
    if slip and "above" in keys:
        message = f"leaves nothing to hold the feet of an open arch. Remove it, or {keys.path('above')}."
        raise keys.refusal("slip", message)
    contact = "that slides on the ground but never parts from it" if slip else "bonded to the ground"
    keys.case.assume(f"The {name} is a beam on the excavated wall, {contact}.")
    return replace(found, above=keys.get("above"), slip=slip)


def _yielding(case: Realisation) -> Yielding | None:
    if not (keys := case["yielding"]):
        return None
    _refuse_earthquake(case, "yielding")
    case.assume("The yielding elements' stroke is spread evenly round the lining, and they never open again.")
    return Yielding(keys.get("count"), keys.get("force"), keys.get("stroke"))


def _hardening(case: Realisation, has_face: bool) -> Hardening | None:
    if not (keys := case["liner.hardening"]):
        return None
    if not has_face:
        raise Refusal("liner.hardening", _NEEDS_A_FACE)
    case.assume(
        "Shotcrete hardens as in the fib Model Code 2010, up to 28 days, and does not creep. Each ring is "
        "half a cycle old when it is first loaded. Its factor of safety is the lowest at any age."
    )
    shares = (keys.get(key, getattr(Hardening, key)) for key in ("one_day_strength", "one_day_modulus"))
    return Hardening(keys.get("advance_rate"), *shares)


def _refuse_earthquake(case: Realisation, name: str) -> None:
    if case["seismic"]:
        raise Refusal(name, "cannot be combined with [seismic]. Remove one or the other.")
