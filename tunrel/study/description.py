"""The parts of results.json that say what was asked, and with which software."""

import platform
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tunrel.errors import InputError
from tunrel.inputs.parts.section import BUILT_IN
from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.flat import flatten
from tunrel.inputs.schema.limits import response_kind
from tunrel.inputs.schema.study import StudyFile
from tunrel.inputs.schema.table import validate
from tunrel.libraries import library_version
from tunrel.study.analyses.plan import Plan
from tunrel.study.definition import Definition
from tunrel.version import VERSION

_LIBRARIES = ("numpy", "scipy", "numba", "scikit-fem", "gmsh", "openturns", "matplotlib")


def describe(definition: Definition, responses: Mapping[str, float]) -> dict[str, Any]:
    return {
        "assumptions": definition.assumptions,
        "units": {name: response_kind(name).unit for name in definition.response_names},
        "labels": definition.labels,
        "inputs": [
            _fixed(path, value, path in definition.defaults) for path, value in definition.fixed.items()
        ],
        "outline": _outline(definition),
        "variables": [_variable(definition, path) for path in (*definition.means, *definition.fields)],
        "correlations": [
            {"between": table["between"], "kind": kind, "value": table[kind]}
            for table in definition.correlation_tables
            for kind in ("pearson", "spearman")
            if table.get(kind) is not None
        ],
        "limit_states": [
            {
                "name": name,
                "response": state.response,
                "unit": response_kind(state.response).unit,
                "sense": state.sense,
                "limit": state.limit,
                "random_limit": state.path in definition.means,
                "at_mean": responses.get(state.response),
            }
            for name, state in definition.limit_states.items()
        ],
    }


def provenance(plan: Plan, fingerprint: str) -> dict[str, Any]:
    """Holds no date and no folder, so that the same study gives the same record."""
    return {
        "tunrel": VERSION,
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "versions": {name: library_version(name) for name in _LIBRARIES},
        "seeds": [
            {"method": label, "seed": analysis.settings["seed"]}
            for label, analysis in plan.analyses.items()
            if "seed" in analysis.settings
        ],
        "model_fingerprint": fingerprint,
        "study_file": Path(plan.definition.source).name,
        "study_text": plan.definition.text,
    }


def fixed_in_text(study_text: str) -> list[dict[str, Any]]:
    """For results saved with no `inputs`: what their study's text gives, which has no defaults."""
    try:
        given = flatten(validate(StudyFile, tomllib.loads(study_text), "", "study")).values
    except (InputError, tomllib.TOMLDecodeError):
        return []
    return [
        _fixed(path, value, False)
        for path, value in given.items()
        if not isinstance(value, Distribution) and not path.startswith("limit_states.")
    ]


def _fixed(path: str, value: Any, is_default: bool) -> dict[str, Any]:
    value = f"{len(value)} points" if path == "section.points" else value
    return {"name": path, "value": value, "default": is_default}


def _outline(definition: Definition) -> list[list[float]] | None:
    """Of a section that its dimensions do not give."""
    if definition.fixed["section.shape"] in BUILT_IN:
        return None
    import shapely

    section = definition.shape()
    ring = shapely.LinearRing(section.wall).simplify(3e-4 * section.equivalent_radius)
    return shapely.get_coordinates(ring)[:-1].round(5).tolist()


def _variable(definition: Definition, path: str) -> dict[str, Any]:
    variable = definition.fields.get(path) or definition.variables[path]
    lower, upper = variable.support
    moments = {"mean": variable.mean, "std": variable.std, "lower": lower, "upper": upper}
    named = {"name": path, "unit": definition.unit(path), "distribution": variable.kind}
    return {**named, **moments, "field": path in definition.fields}
