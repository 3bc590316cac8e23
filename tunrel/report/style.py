"""The one look that all figures share."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes

from tunrel.arrays import Floats
from tunrel.label import Label
from tunrel.report.font import font_families
from tunrel.report.text import one_line

PRINT_DPI = 300
FONT_SIZE = 8
SMALLER = 7 / 8
"""The text of ticks and legends, beside that of an axis's label."""

# The palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#1A1A1A", "#707070", "#E4E4E4"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", "--", "-.", ":")
HATCHES = ("", "//////", "", "xxxxx")
FILLS = (BLUE, ORANGE, PALE, "white")
"""With `HATCHES`, for bars that must differ in grey too."""
_LETTER, _KEY, _GAP = 0.56, 2.5, 1.2
"""The mean width of a letter, of a legend's key, and of the gap between its columns, in font sizes."""

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": FONT_SIZE,
    "font.size": FONT_SIZE,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.4,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": PRINT_DPI,
    "xtick.labelsize": SMALLER * FONT_SIZE,
    "ytick.labelsize": SMALLER * FONT_SIZE,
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


def typeset(label: Label, width: int = 40) -> str:
    """Wrapped at `width` characters, with its subscript set. Its words are never read as mathematics."""
    lines = textwrap.wrap(one_line(str(label)), width, break_on_hyphens=False)
    if len(lines) > 4:
        lines = [*lines[:2], "…" + lines[-2], lines[-1]]
    text = "\n".join(literal(line, 2 * width) for line in lines)
    if re.search(r"[^\0-\u052f⁴…]", text):  # Mathematics has no other font to fall back on.
        return text
    for letter, _, subscript in (symbol.partition("_") for symbol in (label.symbol, label.second_symbol)):
        if subscript:
            text = re.sub(
                rf"\b{letter}{subscript}\b", rf"{letter}$_\\mathdefault{{{subscript}}}$", text, count=1
            )
    return text


def series_look(place: int) -> dict[str, Any]:
    """For one line among several, so that it differs in grey too."""
    colour, marker, dash = (options[place % len(options)] for options in (COLOURS, MARKERS, DASHES))
    return {"color": colour, "marker": marker, "linestyle": dash, "markersize": 3.5}


def bar_look(place: int) -> dict[str, Any]:
    return {"facecolor": FILLS[place], "hatch": HATCHES[place], "edgecolor": INK, "linewidth": 0.4}


def shades(name: str, count: int, first: float = 0.03, last: float = 0.8) -> Floats:
    """Colours from a sequential map. They stop short of its darkest, on which no line would show."""
    return np.asarray(matplotlib.colormaps[name](np.linspace(first, last, count)))


def legend_key(ax: Axes, label: str, **look: Any) -> None:
    """Give the legend an entry that no plotted line stands for, once."""
    if label not in ax.get_legend_handles_labels()[1]:
        ax.plot([], [], label=label, **look)


def legend_above(ax: Axes, most_columns: int = 6) -> None:
    """Put the legend where it can cover no data, in as many columns as the axes have room for."""
    handles, labels = ax.get_legend_handles_labels()
    if handles:
        font = SMALLER * float(ax.xaxis.label.get_fontsize())
        columns = _columns_that_fit(ax, labels, font, most_columns)
        order = sorted(range(len(handles)), key=lambda place: place % columns)  # to read along the rows
        ax.legend(
            [handles[place] for place in order],
            [labels[place] for place in order],
            loc="lower right",  # a long legend then spreads over the y labels, and not off the figure
            bbox_to_anchor=(1, 1.02),
            ncols=columns,
            fontsize=font,
            frameon=False,
            borderaxespad=0,
            borderpad=0,
            columnspacing=_GAP,
            handlelength=_KEY - 0.5,
            handletextpad=0.5,
        )


def _columns_that_fit(ax: Axes, labels: list[str], font: float, most: int) -> int:
    room = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi * 72 / font
    plain = (re.sub(r"\$_\\mathdefault|[{}$]", "", label) for label in labels)
    widths = [_KEY + _GAP + _LETTER * max(map(len, label.split("\n"))) for label in plain]

    def fits(columns: int) -> bool:
        return sum(max(widths[first::columns]) for first in range(columns)) <= room + _GAP

    return max(filter(fits, range(1, min(most, len(labels)) + 1)), default=1)
