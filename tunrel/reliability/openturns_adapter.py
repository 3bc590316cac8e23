"""Lets an OpenTURNS algorithm call our code, without swallowing its exceptions or sharing its seed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

import numpy as np
import openturns as ot
import openturns.experimental

from tunrel.arrays import Floats

_BEFORE_1_27 = {
    "FiniteDiscreteDistribution": "UserDefined",
    "GaussianProcessFitter": "experimental.GaussianProcessFitter",
}


def renamed(name: str) -> Any:
    """The class, under whichever of its names the installed release has."""
    return getattr(ot, name, None) or attrgetter(_BEFORE_1_27[name])(openturns)


@contextmanager
def library_function(dimension: int, values: Callable[[Floats], Floats], **more: Any) -> Iterator[Any]:
    """`values` maps rows to numbers. Whatever it raises, Ctrl-C included, leaves the block as itself."""
    raised: list[BaseException] = []

    def call(sample: Any) -> Floats:
        if not raised:
            try:
                return values(np.array(sample))[:, None]
            except BaseException as error:
                raised.append(error)
        raise RuntimeError("stopped")

    shown = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    try:
        yield ot.PythonFunction(dimension, 1, func_sample=call, **more)
    except Exception:
        if not raised:
            raise
    finally:
        ot.Log.Show(shown)
    if raised:
        raise raised[0] from None


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed its one generator for the whole process, and put the state back afterwards."""
    state = ot.RandomGenerator.GetState()
    ot.RandomGenerator.SetSeed(seed)
    try:
        yield
    finally:
        ot.RandomGenerator.SetState(state)


def differenced(function: Any, step: float, curvature_step: float) -> Any:
    """With central differences wide enough for a noisy model. Each set of them is one batch of runs."""
    function.setGradient(ot.CenteredFiniteDifferenceGradient(step, function.getEvaluation()))
    function.setHessian(ot.CenteredFiniteDifferenceHessian(curvature_step / 2, function.getEvaluation()))
    return function


def failure_event(margin: Any, distribution: Any, derivatives: Any = None) -> Any:
    """That the margin is 0 or less. Another function may lend it `derivatives`."""
    if derivatives is not None:
        margin.setGradient(derivatives.getGradient())
        margin.setHessian(derivatives.getHessian())
    output = ot.CompositeRandomVector(margin, ot.RandomVector(distribution))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)
