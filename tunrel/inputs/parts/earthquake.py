"""The earthquake, from its keys."""

import math
from collections.abc import Sequence

from tunrel.errors import InputError
from tunrel.ground.motion import GRAVITY, Record
from tunrel.inputs.keys import Keys, Realisation
from tunrel.inputs.parts.indices import INDICES
from tunrel.inputs.parts.stress import is_under_gravity
from tunrel.inputs.parts.supports import lining_weight
from tunrel.inputs.sources import Sources, blaming
from tunrel.tunnel import Ovaling, TimeHistory, Zone

_ELEMENTS_PER_WAVE = 5
_GREATEST_OFFSET = 0.05
"""Of a record's peak. Ground that comes to rest has a mean acceleration of zero."""
_STIFFNESS = ("modulus", "intact_modulus", "modulus_ratio", "shear_modulus", "disturbance", *INDICES)


def earthquake(case: Realisation, sources: Sources) -> tuple[Ovaling | TimeHistory | None, Record | None]:
    """The load, without the ground's dynamic modulus, and the record as it is applied."""
    if not (keys := case["seismic"]):
        return None, None
    if keys.get("method") == "ovaling":
        case.assume("The earthquake is a static shear of the free field, applied each way in turn.")
        return Ovaling(_shear_strain(keys)), None
    if not is_under_gravity(case):
        raise keys.refusal("method", "a time history needs a ground surface. Give stress.depth and ratio.")
    case.assume("The earthquake is a horizontal shear wave that rises vertically from the model's base.")
    record = _record(keys, sources)
    return _time_history(keys, record), record


def dynamic_modulus(ground: Keys, static: float) -> float:
    if (own := ground.get("dynamic_modulus")) is not None:
        return own
    seismic, table = ground.case["seismic"], ground.tables[0]
    if "modulus" in seismic and table != "ground" and any(key in ground.case[table] for key in _STIFFNESS):
        ground.case.warnings.append(
            f"{table} has a stiffness of its own, but in the earthquake it takes seismic.modulus like the "
            f"rest. Give {table}.dynamic_modulus."
        )
    return seismic.get("modulus", static)


def largest_element(shaking: TimeHistory, zones: Sequence[Zone], moduli: Sequence[float]) -> float:
    """The size of element that still carries the shortest shear wave."""
    speeds = [
        math.sqrt(modulus / (2 * (1 + zone.poisson)) * GRAVITY / zone.unit_weight)
        for zone, modulus in zip(zones, moduli, strict=True)
    ]
    return min(speeds) / (shaking.highest_frequency * _ELEMENTS_PER_WAVE)


def _shear_strain(keys: Keys) -> float:
    if keys.choice("shear_strain", "peak_velocity") != "peak_velocity":
        return keys.need("shear_strain", "Give shear_strain, or peak_velocity and shear_wave_speed.")
    keys.case.assume("The free field's shear strain is the peak velocity over the shear-wave speed.")
    strain = keys.get("peak_velocity") / keys.need("shear_wave_speed", "It goes with peak_velocity.")
    if strain > 0.1:
        raise keys.refusal("peak_velocity", f"gives a shear strain of {strain:.3g}. Check both speeds.")
    return strain


def _record(keys: Keys, sources: Sources) -> Record:
    from tunrel.ground.synthetic import synthetic_record

    if synthetic := keys.inner("synthetic"):
        keys.choice("record", "synthetic.seed")
        keys.need("peak_acceleration", "A synthetic record has no size of its own.")
        keys.case.assume("The record is synthetic: it is no real earthquake.")
        options = {key: synthetic.get(key) for key in ("seed", "duration", "frequency") if key in synthetic}
        record = sources.once("seismic.synthetic", lambda: synthetic_record(**options))
    else:
        record = _from_file(keys, sources)
        _describe(record, keys)
    if keys.get("trim", False):
        keys.case.assume("The record is trimmed to its significant duration.")
        record = sources.once("seismic.trim", record.trimmed)
    with blaming("seismic.peak_acceleration"):
        return record.scaled_to(keys.get("peak_acceleration")) if "peak_acceleration" in keys else record


def _from_file(keys: Keys, sources: Sources) -> Record:
    from tunrel.readers.records import read_record

    path = sources.path(keys.need("record", "Give a record's file, or synthetic = { seed = 1 }."))
    unit, step, component = keys.get("unit"), keys.get("record_step"), keys.get("component")

    def read() -> Record:
        try:
            return read_record(path, unit=unit, time_step=step, component=component)
        except InputError as error:  # In a study, time_step is the solver's.
            raise InputError(str(error).replace(" time_step.", " record_step.")) from None

    return sources.once("seismic.record", read)


def _describe(record: Record, keys: Keys) -> None:
    """Say what the file turned out to hold, and warn where the model takes it for something else."""
    case = keys.case
    if record.component:
        case.assume(f"The record is component {record.component} of {record.name}.")
    for note in record.notes:
        case.assume(note)
    if record.vertical:
        case.warnings.append(
            f"seismic.record: component {record.component} is vertical, but it is applied as horizontal "
            "shaking. Give a horizontal component."
        )
    if record.borehole and keys.get("base", TimeHistory.base) == "compliant":
        case.warnings.append(
            "seismic.record comes from a borehole, but a compliant base takes it as an outcrop's motion, "
            'which is stronger. Give the surface record, or base = "rigid" at the depth of the sensor.'
        )
    if (offset := abs(record.acceleration.mean()) / record.peak) > _GREATEST_OFFSET:
        case.warnings.append(
            f"seismic.record has a mean of {offset:.0%} of its peak, which acts as a steady sideways load. "
            "Check that it is acceleration against time, and correct its baseline."
        )


def _time_history(keys: Keys, record: Record) -> TimeHistory:
    frequencies = keys.series("damping_frequencies")
    base = keys.get("base", TimeHistory.base)
    return TimeHistory(
        acceleration=record.acceleration,
        record_step=record.time_step,
        highest_frequency=keys.get("highest_frequency", TimeHistory.highest_frequency),
        time_step=keys.get("time_step"),
        damping=keys.get("damping", TimeHistory.damping),
        damping_frequencies=(min(frequencies), max(frequencies)) if frequencies else None,
        base=base,
        base_shear_wave_speed=keys.get("base_shear_wave_speed") if base == "compliant" else None,
        liner_weight=lining_weight(keys.case),
    )
