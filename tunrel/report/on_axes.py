"""Any figure of the report, drawn for a script or a notebook."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from tunrel.errors import InputError
from tunrel.report.contents import contents
from tunrel.report.drawing import LETTERS, Drawing, draw_panels, lay_out
from tunrel.report.evidence import Evidence
from tunrel.report.style import styled
from tunrel.report.text import file_stem
from tunrel.report.widths import Width, inches

_SCREEN_DPI = 150
_GAP = 6.5
"""Between panels that no layout engine spaces, in heights of the font."""


class StyledFigure(Figure):
    """Keeps tunrel's style when it is shown or saved, which is when matplotlib reads many settings."""

    def draw(self, renderer: Any) -> None:
        with styled():
            super().draw(renderer)

    def savefig(self, *args: Any, **options: Any) -> None:
        with styled():
            super().savefig(*args, **options)


def figure_names(evidence: Evidence) -> tuple[str, ...]:
    """The stems of the report's files in figures/, in the report's order."""
    return tuple(_drawings(evidence))


def plot(
    evidence: Evidence,
    name: str,
    ax: Axes | Iterable[Axes] | None = None,
    *,
    panel: str | None = None,
    width: Width | None = None,
    labels: Mapping[str, str] | None = None,
) -> Axes:
    """Draw a figure, or the one `panel` of it with that letter, and return its first axes.

    One `ax` takes the first panel, and gives up part of its place to any others. Several take a panel each.
    With none, a new figure of this `width` is made in tunrel's style.
    """
    drawing = find_drawing(evidence, name)
    if panel is not None:
        drawing = _one_panel(drawing, panel)
    if ax is None:
        return _on_new_figure(drawing, None if width is None else inches(width))
    if width is not None:
        raise InputError("width sizes a new figure, and ax has its size already. Give one of them.")
    axes = _axes_for(drawing, ax)
    draw_panels(drawing, axes)
    return axes[0]


def find_drawing(evidence: Evidence, name: str) -> Drawing:
    """By its file's stem, or by the name that was simplified to make that."""
    drawings = _drawings(evidence)
    if isinstance(name, str) and (found := drawings.get(name) or drawings.get(file_stem(name))):
        return found
    raise InputError(f"There is no figure {name!r}. There are: {', '.join(drawings) or 'none'}.")


def _drawings(evidence: Evidence) -> dict[str, Drawing]:
    items = (item for chapter in contents(evidence).values() for item in chapter)
    return {file_stem(item.name): item for item in items if isinstance(item, Drawing)}


def _one_panel(drawing: Drawing, letter: str) -> Drawing:
    panels = dict(zip(LETTERS, drawing.panels, strict=False))
    if not isinstance(letter, str) or letter not in panels:
        raise InputError(f"{drawing.name} has no panel {letter!r}. It has: {', '.join(panels)}.")
    return replace(drawing, panels=[panels[letter]], columns=1)


def _on_new_figure(drawing: Drawing, width: float | None) -> Axes:
    from matplotlib import pyplot  # It is how a notebook, or the user's own `show`, finds the figure.

    # Outside the style, whose end would undo what a notebook's backend sets as it starts.
    figure = pyplot.figure(FigureClass=StyledFigure, dpi=_SCREEN_DPI, facecolor="white")
    try:
        with styled():
            return lay_out(drawing, figure, width)[0]
    except BaseException:
        pyplot.close(figure)
        raise


def _axes_for(drawing: Drawing, given: Axes | Iterable[Axes]) -> list[Axes]:
    count = len(drawing.panels)
    if isinstance(given, Axes):
        return [given] if count == 1 else _divide(given, drawing)
    axes = list(np.ravel(np.array(list(given), dtype=object))) if isinstance(given, Iterable) else [given]
    if not all(isinstance(one, Axes) for one in axes):
        raise InputError("ax must be matplotlib's Axes, or a sequence of them with one for each panel.")
    if len(axes) == 1:
        return _axes_for(drawing, cast(Axes, axes[0]))
    if len(axes) != count:
        raise InputError(
            f"{drawing.name} has {count} panel{'s' * (count > 1)}, and ax holds {len(axes)} axes. "
            "Give one for each panel, or one for them all."
        )
    return cast(list[Axes], axes)


def _divide(ax: Axes, drawing: Drawing) -> list[Axes]:
    """Shrinks `ax` to the first cell of a grid in its place, so that the figure's layout serves all."""
    figure, place = ax.figure, ax.get_subplotspec()
    if locator := ax.get_axes_locator():  # An inset.
        ax.set_position(locator(ax, None))  # type: ignore[arg-type]
        ax.set_axes_locator(None)  # type: ignore[arg-type]
        place = None
    box = ax.get_position(original=True)
    width, height = box.size * figure.bbox.size / figure.dpi
    rows, columns = drawing.grid_within(width, height)
    gap = _GAP * float(ax.xaxis.label.get_fontsize()) / 72
    spaces: dict[str, Any] = {"wspace": _space(gap, width, columns), "hspace": _space(gap, height, rows)}
    if place is None:
        grid = figure.add_gridspec(
            rows, columns, left=box.x0, right=box.x1, bottom=box.y0, top=box.y1, **spaces
        )
    else:
        is_spaced = isinstance(
            cast(Figure, ax.get_figure(root=True)).get_layout_engine(), ConstrainedLayoutEngine
        )
        grid = place.subgridspec(rows, columns, **({} if is_spaced else spaces))
    current = figure.gca()
    ax.set_subplotspec(grid[0])
    others = [figure.add_subplot(grid[cell]) for cell in range(1, len(drawing.panels))]
    figure.sca(current)
    return [ax, *others]


def _space(gap: float, length: float, count: int) -> float:
    """A gap as a share of a cell's length, which is how a grid takes it."""
    return gap * count / max(length - (count - 1) * gap, gap * count)
