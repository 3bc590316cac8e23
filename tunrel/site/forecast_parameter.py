"""Builds one parameter of a forecast: its states, its chain and its observations."""

from itertools import pairwise

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.ground.markov import Chain, Observation, Profile, normalised
from tunrel.ground.markov_estimate import estimate_chain
from tunrel.ground.ratings import Ratings
from tunrel.inputs.schema.table import Refusal
from tunrel.site.forecast import Parameter
from tunrel.site.forecast_schema import ForecastTable, ParameterTable
from tunrel.site.forecast_site import Site
from tunrel.site.mapping import usual_ratings

_LEAST_ROWS = 3
_FEW_CHANGES = 10


def build_parameter(name: str, table: ForecastTable, site: Site) -> tuple[Parameter, list[str]]:
    """The parameter, and the warnings about it."""
    given = table.parameters.get(name)
    ratings = _ratings(name, table, site)
    observations = _observations(name, table, site, ratings, _likelihood(given, ratings, table.misreading))
    changes: int | None = None
    notes: list[str] = []
    if given and given.transition:
        transition = np.array(given.transition)
        never_left = transition.sum(axis=1, keepdims=True) == 0
        chain = Chain(normalised(transition + never_left), np.array(given.intensity))
    else:
        chain, changes, notes = _estimated(name, site, ratings)
    if site.mapped:
        face = _last_mapped(name, site, ratings)
        ahead = [seen for seen in observations if seen.distance > face.distance]
        if len(ahead) < len(observations):
            notes.append(f"ignored {len(observations) - len(ahead)} observations that are behind the face.")
        observations = [face, *ahead]
    if not observations:
        raise Refusal("observations", f"{name} is never observed. Give its rating at the face.")
    try:
        profile = Profile(chain, observations, table.interpolation)
    except InputError as error:
        raise Refusal("", f"{name} (states {', '.join(ratings.labels)}): {error}") from None
    notes += [
        f"the chain cannot reach {ratings.labels[seen.state]}, observed at {seen.place}, so the ground round "
        "it is forecast as if that were a misreading."
        for seen in profile.doubted()
    ]
    return Parameter(ratings, profile, changes), [f"{name}: {note}" for note in notes]


def _ratings(name: str, table: ForecastTable, site: Site) -> Ratings:
    if name in table.parameters:
        low, high = np.array(table.parameters[name].ratings).T
        return Ratings(low, high, logarithmic=name == "Q")
    observed = [seen.ratings[name] for seen in table.observations if name in seen.ratings]
    return usual_ratings(name, [log for log in (site.mapped, site.probes) if log], observed)


def _likelihood(given: ParameterTable | None, ratings: Ratings, misreading: float) -> Floats:
    """Unless given, each state is taken for the next better and the next worse with the same chance."""
    if given and given.likelihood:
        return normalised(np.array(given.likelihood))
    rank = np.argsort(np.argsort(ratings.low + ratings.high))
    neighbours = misreading * (abs(rank[:, None] - rank) == 1)
    return neighbours + np.diag(1 - neighbours.sum(axis=1))


def _observations(
    name: str, table: ForecastTable, site: Site, ratings: Ratings, likelihood: Floats
) -> list[Observation]:
    found: list[tuple[float, int]] = []
    for number, seen in enumerate(table.observations, start=1):
        if name in seen.states:
            state = seen.states[name] - 1
        elif name in seen.ratings:
            state = int(ratings.states_of(np.array([seen.ratings[name]]))[0])
        else:
            continue
        if not 0 <= state < ratings.low.size:
            raise Refusal(
                f"observations.{number}",
                f"{name} must be exactly one of {', '.join(ratings.labels)}. Give that under ratings, or its "
                "place in this list, from 1, under states.",
            )
        found.append((seen.chainage, state))
    if site.probes and name in site.probes.values:
        probes = site.probes.having(name)
        found += zip(probes.middles.tolist(), probes.states(name, ratings).tolist(), strict=True)
    found.sort(key=lambda seen: site.direction * seen[0])
    for (first, _), (second, _) in pairwise(found):
        if first == second:
            raise Refusal("observations", f"{name} is observed twice at chainage {first:g}. Keep one.")
    return [Observation(site.direction * at, state, likelihood, f"chainage {at:.10g}") for at, state in found]


def _along_drive(name: str, site: Site, ratings: Ratings) -> tuple[np.ndarray, Floats, Floats]:
    """The mapped states, and the distances at which each begins and ends."""
    assert site.mapped is not None
    mapped = site.mapped.having(name)
    if mapped.rows.size < _LEAST_ROWS:
        raise InputError(f"{mapped.source}: {name} needs {_LEAST_ROWS} or more mapped rows behind the face.")
    states = mapped.states(name, ratings)
    if site.direction > 0:
        return states, mapped.starts, mapped.ends
    return states[::-1], -mapped.ends[::-1], -mapped.starts[::-1]


def _last_mapped(name: str, site: Site, ratings: Ratings) -> Observation:
    """Mapped ground is known exactly, so nothing behind its last row bears on the forecast."""
    states, _, ends = _along_drive(name, site, ratings)
    place = f"chainage {site.direction * ends[-1]:.10g}"
    return Observation(float(ends[-1]), int(states[-1]), np.eye(ratings.low.size), place)


def _estimated(name: str, site: Site, ratings: Ratings) -> tuple[Chain, int, list[str]]:
    estimate = estimate_chain(*_along_drive(name, site, ratings), ratings.low.size)
    notes = []
    if estimate.changes == 0:
        notes.append("it never changes in the mapped stretch, so the forecast gives a change no chance.")
    elif estimate.changes < _FEW_CHANGES:
        notes.append(f"its chain rests on few changes of state ({estimate.changes}), so it is rough.")
    if not estimate.resolved:
        notes.append("some states are shorter than the spacing of the rows, so their lengths are uncertain.")
    return estimate.chain, estimate.changes, notes
