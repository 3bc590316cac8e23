"""Several panels in the place of one axes of a user's figure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.gridspec import GridSpecBase, SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from tunrel.report.drawing import Drawing, draw_panels
from tunrel.report.style import FONT_SIZE, SMALLER

_LEAST_FONT_SIZE = 6
_FIRST_GAP = 6
"""Between panels, in font sizes, until their labels can be measured."""


def draw_within(ax: Axes, drawing: Drawing) -> None:
    """Shrinks `ax` to the first cell of a grid in its place, so that the figure's layout serves them all."""
    figure, place = ax.figure, _place_of(ax)
    size = np.multiply(ax.get_position(original=True).size, figure.bbox.size) / figure.dpi
    rows, columns, scale = drawing.grid_within(*size)
    font = min(float(ax.xaxis.label.get_fontsize()), max(scale * FONT_SIZE, _LEAST_FONT_SIZE))
    root: Any = ax.get_figure(root=True)
    is_spaced = isinstance(root.get_layout_engine(), ConstrainedLayoutEngine)

    def grid(gaps: Any) -> GridSpecBase:
        """`gaps` are across and down, in inches. A grid takes them as shares of a cell."""
        counts = np.array([columns, rows])
        across, down = gaps * counts / np.maximum(size - (counts - 1) * gaps, gaps * counts)
        return place.subgridspec(rows, columns, **({} if is_spaced else {"wspace": across, "hspace": down}))

    current, cells = figure.gca(), grid(_FIRST_GAP * font / 72)
    ax.set_subplotspec(cells[0])
    axes = [ax, *(figure.add_subplot(cells[cell]) for cell in range(1, len(drawing.panels)))]
    figure.sca(current)
    for one in axes:
        one.xaxis.label.set_fontsize(font)  # A legend follows it.
    draw_panels(drawing, axes)
    for one in axes:
        _shrink_text(one, font)
    if not is_spaced:
        cells = grid(_overhang(axes) / figure.dpi + font / 72)
        for cell, one in enumerate(axes):
            one.set_subplotspec(cells[cell])


def _place_of(ax: Axes) -> SubplotSpec:
    if (locator := ax.get_axes_locator()) is not None:  # An inset.
        ax.set_position(locator(ax, None))  # type: ignore[arg-type]
        ax.set_axes_locator(None)  # type: ignore[arg-type]
    box, place = ax.get_position(original=True), ax.get_subplotspec()
    return place or ax.figure.add_gridspec(left=box.x0, right=box.x1, bottom=box.y0, top=box.y1)[0]


def _shrink_text(ax: Axes, font: float) -> None:
    for one in (ax, *ax.child_axes):
        one.tick_params(labelsize=SMALLER * font)
    for text in ax.findobj(Text):
        text.set_fontsize(min(float(text.get_fontsize()), font))


def _overhang(axes: list[Axes]) -> np.ndarray:
    """The pixels that labels take between two panels, across and down."""
    boxes: list[tuple[Bbox, Any]] = [(ax.bbox, ax.get_tightbbox(for_layout_only=True)) for ax in axes]
    before = np.max([inner.p0 - outer.p0 for inner, outer in boxes[1:]], axis=0)
    return before + np.max([outer.p1 - inner.p1 for inner, outer in boxes], axis=0)
