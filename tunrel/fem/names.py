"""The names of a tunnel's responses, known before anything is meshed."""

from tunrel.tunnel import GravityStress, Tunnel

FORCES = ("thrust", "moment", "shear")
PLACES = ("crown", "invert", "sidewall")


def is_supported(tunnel: Tunnel) -> bool:
    stages = tunnel.excavation.stages
    return any((tunnel.liner and stage.liner) or (tunnel.bolts and stage.bolts) for stage in stages)


def needs_far_face(tunnel: Tunnel) -> bool:
    timings = [when for stage in tunnel.excavation.stages for when in (stage.liner, stage.bolts) if when]
    by_distance = any(when.measure == "distance" for when in timings)
    return by_distance and is_supported(tunnel) and not tunnel.excavation.core_moduli


def liner_places(tunnel: Tunnel) -> list[str]:
    """An arch has no invert, and so no factor of safety there that could pass for a safe one."""
    arch = tunnel.liner is not None and tunnel.liner.above is not None
    return [place for place in (*PLACES, *tunnel.points) if not (arch and place == "invert")]


def response_names(tunnel: Tunnel) -> list[str]:
    places = [*PLACES, *tunnel.points, "max"]
    names = [f"displacement.{place}" for place in places]
    names += ["convergence.vertical", "convergence.horizontal", "plastic_radius"]
    if isinstance(tunnel.stress, GravityStress):
        names.append("settlement.max")
    if needs_far_face(tunnel):
        names += ["unsupported.displacement.max", "unsupported.plastic_radius"]
    if is_supported(tunnel):
        names += ["installation.displacement", "installation.relaxation"]
        names += [f"displacement_after_support.{place}" for place in places]
        names += ["convergence_after_support.vertical", "convergence_after_support.horizontal"]
    if tunnel.liner is not None:
        parts = [f"{part}." for part in tunnel.liner.section.envelopes()]
        lined = liner_places(tunnel)
        for prefix in ("", *parts):
            if not prefix or "ribs." in parts:
                names += [f"{prefix}{force}.{place}" for force in FORCES for place in (*lined, "max")]
            names += [f"{prefix}fos.{place}" for place in (*lined, "min")]
    if tunnel.bolts is not None:
        names.append("bolts.force.max")
    if tunnel.seismic is not None:
        shaken = ["displacement", *(FORCES if tunnel.liner else ())]
        names += [f"{kind}.{quantity}.max" for kind in ("seismic", "combined") for quantity in shaken]
        names += ["combined.fos.min"] if tunnel.liner else []
    return [*names, "residual", "stabilisation_share"]
