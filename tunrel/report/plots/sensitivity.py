"""Which inputs matter. A value of None, from a run that did not solve, is never drawn as a number."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from tunrel.label import Label
from tunrel.report.style import GREY, INK, bar_look, legend_above, literal, series_look, typeset

Number = float | None


def plot_tornado(ax: Axes, base: float, swings: Sequence[tuple[str, Number, Number]], label: Label) -> Axes:
    """`swings` holds each input's text, and the response with it lowered and raised."""
    changes = np.array([ends for _, *ends in swings], dtype=float) - base
    places = np.arange(len(swings))
    # Two half bars keep both ends in sight when they fall on the same side.
    ax.barh(places - 0.17, changes[:, 0], 0.34, base, label="Input lowered", **bar_look(0))
    ax.barh(places + 0.17, changes[:, 1], 0.34, base, label="Input raised", **bar_look(1))
    for place, side in np.argwhere(np.isnan(changes)):
        ax.text(base, place + 0.34 * side - 0.17, " no result", va="center", fontsize=6, color=GREY)
    ax.axvline(base, color=INK, linewidth=0.7)
    ax.use_sticky_edges = False
    return _name_rows(ax, [text for text, *_ in swings], typeset(label, 30))


def plot_spider(
    ax: Axes, legs: Sequence[tuple[str, Sequence[float], Sequence[Number]]], label: Label
) -> Axes:
    """`legs` holds each input's text, its offsets in standard deviations, and the response at them."""
    for place, (text, offsets, values) in enumerate(legs):
        ax.plot(offsets, np.array(values, dtype=float), label=text.replace("\n", " "), **series_look(place))
    ax.set(xlabel="Standard deviations from the mean", ylabel=typeset(label, 30))
    ax.locator_params(nbins=6)
    ax.grid()
    legend_above(ax)
    return ax


def plot_shares(
    ax: Axes, names: Mapping[str, str], series: Mapping[str, Mapping[str, Number]], label: str
) -> Axes:
    """A group of bars for each input, one from each series. `names` gives each input's text."""
    height = 0.72 / len(series)
    for place, (title, values) in enumerate(series.items()):
        centres = np.arange(len(names)) - 0.36 + height * (place + 0.5)
        lengths = np.array([values.get(name) for name in names], dtype=float)
        ax.barh(centres, lengths, height, label=literal(title, 24), **bar_look(place))
    ax.axvline(0, color=INK, linewidth=0.7)
    return _name_rows(ax, list(names.values()), label)


def _name_rows(ax: Axes, names: Sequence[str], label: str) -> Axes:
    ax.set_yticks(range(len(names)), names)
    ax.set(ylim=(len(names) - 0.5, -0.5), xlabel=label, axisbelow=True)
    ax.locator_params(axis="x", nbins=4)
    ax.grid(axis="x")
    legend_above(ax, 2)
    return ax
