"""A distribution before and after the measurements."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from tunrel.label import Label
from tunrel.report.style import BLUE, GREY, PALE, VERMILION, legend_above, typeset


def plot_prior_and_posterior(ax: Axes, stages: Mapping[str, Any], label: Label) -> Axes:
    """`stages` has a histogram for "prior" and "posterior", and the `value` and `error` if it is measured."""
    prior, posterior = (stages[stage]["histogram"] for stage in ("prior", "posterior"))
    look: dict[str, Any] = {"facecolor": PALE, "edgecolor": GREY, "linewidth": 0.6}
    ax.stairs(prior["density"], prior["edges"], fill=True, label="Prior", **look)
    ax.stairs(posterior["density"], posterior["edges"], color=BLUE, linewidth=1.2, label="Posterior")
    if "value" in stages:
        top = 1.1 * max(*prior["density"], *posterior["density"])
        ax.errorbar(stages["value"], top, xerr=stages["error"], fmt="o", color=VERMILION, label="Measured")
        ax.set_ylim(top=1.12 * top)
    ax.set(xlabel=typeset(label, 50), ylabel="Probability density", yticks=[])
    ax.set_ylim(bottom=0)
    ax.locator_params(axis="x", nbins=4)
    legend_above(ax)
    return ax
