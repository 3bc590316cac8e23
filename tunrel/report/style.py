"""The one look that all figures share."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.axes import Axes

from tunrel.report.font import font_families
from tunrel.report.text import one_line

PRINT_DPI = 300

# The palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#1A1A1A", "#707070", "#E4E4E4"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 8,
    "font.size": 8,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": PRINT_DPI,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in tunrel's style, whatever the user's own settings are, and restore those afterwards."""
    settings = {**_SETTINGS, "font.family": font_families()}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        # The caption on the page still shows a name whose script the font lacks.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def literal(text: str, limit: int = 40) -> str:
    """A user's text as a label: one line of at most `limit` characters, never read as mathematics."""
    line = one_line(text)
    if len(line) > limit:
        line = f"{line[: limit // 2]}…{line[-(limit // 2 - 1) :]}"
    if line.startswith("_"):  # a legend would drop it
        line = "\N{ZERO WIDTH SPACE}" + line
    return line.replace("$", r"\$")


def legend_key(ax: Axes, label: str, **look: Any) -> None:
    """Give the legend an entry that no plotted line stands for, once."""
    if label not in ax.get_legend_handles_labels()[1]:
        ax.plot([], [], label=label, **look)


def legend_above(ax: Axes, columns: int = 2) -> None:
    """Put the legend where it can cover no data."""
    handles, labels = ax.get_legend_handles_labels()
    if handles:
        order = sorted(range(len(handles)), key=lambda place: place % columns)  # to read along the rows
        ax.legend(
            [handles[place] for place in order],
            [labels[place] for place in order],
            loc="lower right",  # a long legend then spreads over the y labels, and not off the figure
            bbox_to_anchor=(1, 1.02),
            ncols=columns,
            borderaxespad=0,
            borderpad=0,
            columnspacing=1.2,
            handlelength=1.6,
            handletextpad=0.5,
        )
