"""The tunnel models, by their names in a study file."""

from tunrel.models.confinement import ConfinementModel
from tunrel.models.empirical import EmpiricalModel
from tunrel.models.finite_elements import FiniteElementModel
from tunrel.models.model import TunnelModel

MODELS: dict[str, type[TunnelModel]] = {
    "fem": FiniteElementModel,
    "convergence-confinement": ConfinementModel,
    "empirical": EmpiricalModel,
}
