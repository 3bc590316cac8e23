"""Reliability of tunnel support, from rock data to a probability of failure.

Only the names in `__all__` are public. Each is imported on first use, so that `import tunrel` is quick.
"""

from importlib import import_module
from typing import Any

from tunrel.version import VERSION

__version__ = VERSION

_PUBLIC = {
    "api.results": ["Results"],
    "api.study": ["Study", "load_study"],
    "errors": ["CollapseError", "InputError", "SolveError", "TunrelError"],
    "ground.classes": ["rock_class"],
    "ground.q_system": ["cohesion_from_q", "friction_from_q", "modulus_from_q", "q_value", "strength_from_q"],
    "ground.rmr": ["convert_index", "rmr89"],
    "ground.motion": ["Record"],
    "reliability.auto.estimate": ["estimate"],
    "reliability.simulation.active_kriging": ["active_kriging"],
    "reliability.decisions.comparison": ["cross_validate"],
    "reliability.decisions.design": ["design"],
    "reliability.variables.fitting": ["fit_distributions"],
    "reliability.design_point.form": ["form"],
    "reliability.moments.fosm": ["fosm"],
    "reliability.simulation.importance_sampling": ["importance_sampling"],
    "reliability.variables.joint": ["Correlation"],
    "reliability.design_point.nlfs": ["nlfs"],
    "reliability.moments.pem": ["pem"],
    "reliability.problem": ["Problem"],
    "reliability.design_point.response_surface": ["response_surface"],
    "reliability.result": ["Result"],
    "reliability.simulation.sampling": ["latin_hypercube", "monte_carlo"],
    "reliability.decisions.sensitivity": ["sensitivity"],
    "reliability.design_point.sorm": ["sorm"],
    "reliability.simulation.subset_simulation": ["subset_simulation"],
    "reliability.decisions.sweep": ["sweep"],
    "reliability.updating.update": ["Measurement", "update"],
    "reliability.variables.distributions": [
        "Beta",
        "Discrete",
        "Histogram",
        "LogNormal",
        "Normal",
        "Triangular",
        "Uniform",
    ],
    "readers.records": ["read_record"],
    "site.forecast_file": ["load_forecast"],
    "readers.logs.log": ["read_log"],
    "site.risk": ["risk_profile"],
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'tunrel' has no attribute {name!r}")
    return getattr(import_module(f"tunrel.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
