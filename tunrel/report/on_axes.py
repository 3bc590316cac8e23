"""Any figure of the report, drawn for a script or a notebook."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tunrel.errors import InputError
from tunrel.report.contents import contents
from tunrel.report.drawing import LETTERS, Drawing, draw_panels, lay_out
from tunrel.report.evidence import Evidence
from tunrel.report.style import styled
from tunrel.report.subdivision import draw_within
from tunrel.report.text import file_stem
from tunrel.report.widths import Width, inches

_SCREEN_DPI = 150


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
    drawing = find_drawing(evidence if labels is None else evidence.relabelled(labels), name)
    if panel is not None:
        drawing = _one_panel(drawing, panel)
    if ax is None:
        return _on_new_figure(drawing, None if width is None else inches(width))
    if width is not None:
        raise InputError("width sizes a new figure, and ax has its size already. Give one of them.")
    axes = _axes_for(drawing, ax)
    if len(axes) == len(drawing.panels):
        draw_panels(drawing, axes)
    else:
        draw_within(axes[0], drawing)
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
    axes = list(np.ravel(np.array(list(given), dtype=object))) if isinstance(given, Iterable) else [given]
    if not all(isinstance(one, Axes) for one in axes):
        raise InputError("ax must be matplotlib's Axes, or a sequence of them with one for each panel.")
    if len(axes) not in (1, count):
        raise InputError(
            f"{drawing.name} has {count} panel{'s' * (count > 1)}, and ax holds {len(axes)} axes. "
            "Give one for each panel, or one for them all."
        )
    if len(set(axes)) < len(axes):
        raise InputError("ax holds the same axes twice, so one panel would hide another. Give it once.")
    return cast(list[Axes], axes)
