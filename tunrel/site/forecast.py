"""Rock quality along a drive: a Markov profile for each parameter, joined into Q, RMR or GSI."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.ground.classes import index_name
from tunrel.ground.markov import Profile
from tunrel.ground.q_statistics import IndexDistribution
from tunrel.ground.ratings import Ratings, correlated_levels
from tunrel.site.mapping import Mapped

_FARTHEST = 1e7  # m


@dataclass(frozen=True)
class Parameter:
    ratings: Ratings
    profile: Profile
    changes: int | None
    """The changes of state from which its chain was estimated. None if the chain was given."""


@dataclass(frozen=True)
class Forecast:
    """Profiles run along the drive: their distance is `direction` × chainage."""

    title: str
    source: str
    parameters: dict[str, Parameter]
    interpolation: str
    direction: int
    chainages: Floats
    examine: tuple[float, ...]
    copula: Floats
    samples: int
    seed: int
    later: Mapped | None
    warnings: tuple[str, ...]

    @property
    def index(self) -> str:
        """What the parameters describe: "Q", "RMR" or "GSI"."""
        return next(iter(self.parameters)) if len(self.parameters) == 1 else "Q"

    def states(self, chainages: Floats) -> dict[str, Floats]:
        """For each parameter, the probabilities of its states: one row a chainage."""
        distances = self.direction * np.asarray(chainages, dtype=float)
        return {name: each.profile.probabilities(distances) for name, each in self.parameters.items()}

    def distribution(self, chainage: float, index: str | None = None) -> IndexDistribution:
        """The distribution of "Q", "RMR" or "GSI" (left out: the forecast's own) at a chainage in metres."""
        index = self.index if index is None else index_name(index)
        if not isinstance(chainage, int | float | np.number) or not math.fabs(chainage) < _FARTHEST:
            raise InputError(f"A chainage must be a finite number of metres, not {chainage!r}.")
        return next(self.distributions(np.array([chainage]), index))

    def distributions(
        self, chainages: Floats, index: str, levels: Floats | None = None
    ) -> Iterator[IndexDistribution]:
        """Every chainage uses the same levels, so that profiles are smooth."""
        states, levels = self.states(chainages), self._levels if levels is None else levels
        for place in range(len(chainages)):
            values = {
                name: parameter.ratings.quantile(states[name][place], row)
                for (name, parameter), row in zip(self.parameters.items(), levels, strict=True)
            }
            yield IndexDistribution.of(index, values)

    @cached_property
    def _levels(self) -> Floats:
        return correlated_levels(self.copula, self.samples, self.seed)
