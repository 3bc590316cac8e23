"""A figure that is yet to be drawn, and how it is saved."""

import base64
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from string import ascii_lowercase
from typing import cast

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox
from PIL import Image

from tunrel.report.style import PRINT_DPI, styled
from tunrel.report.text import file_stem
from tunrel.report.widths import COLUMN, PAGE

Panel = Callable[[Axes], object]

LETTERS = [*ascii_lowercase, *(a + b for a in ascii_lowercase for b in ascii_lowercase)]
_TIGHTEST = 0.75
"""The least share of its usual width that a panel has beside another."""
_MARGIN = 0.6
"""Inches that the label and ticks of a y axis take."""


@dataclass(frozen=True)
class Drawing:
    """Panels in a grid. One column of panels is a journal's column wide, and more are a page wide."""

    name: str
    caption: str
    panels: list[Panel]
    columns: int = 1
    height: float = 2.6
    """Of one row of panels, in inches."""
    wide: bool = False
    """Gives a single column of panels the page's width."""
    growth: float = 0.5
    """The power of a panel's width that its height follows: 1 for a map, and 0 for a list of names."""

    @property
    def width(self) -> float:
        return PAGE if self.wide or self.columns > 1 else COLUMN

    def rows(self, columns: int) -> int:
        return -(-len(self.panels) // columns)

    def size(self, width: float | None = None) -> tuple[int, float, float]:
        """Its columns, width and height in inches. Panels that the width would crush are stacked."""
        usual, width = self.width / self.columns, width or self.width
        columns = min(self.columns, max(1, int(width / (_TIGHTEST * usual))))
        row = self.height * max(width / columns / usual, _TIGHTEST) ** self.growth
        return columns, width, self.rows(columns) * row

    def grid_within(self, width: float, height: float) -> tuple[int, int, float]:
        """The rows and columns that shrink the panels least, and the scale that they then have."""

        def scale(columns: int) -> float:
            return min(
                width / columns / (self.width / self.columns), height / self.rows(columns) / self.height
            )

        columns = max(range(1, len(self.panels) + 1), key=scale)
        return self.rows(columns), columns, scale(columns)


@dataclass(frozen=True)
class Picture:
    """A saved drawing, as a page shows it."""

    stem: str
    caption: str
    source: str
    """A data address, so that the page needs no other file."""
    wide: bool


def draw(drawing: Drawing, width: float | None = None) -> Figure:
    """For print. Call it, and render its result, within `styled()`."""
    figure = Figure(dpi=PRINT_DPI)
    FigureCanvasAgg(figure)
    lay_out(drawing, figure, width)
    return figure


def lay_out(drawing: Drawing, figure: Figure, width: float | None = None) -> list[Axes]:
    """Size an empty figure, and fill it with the panels."""
    columns, width, height = drawing.size(width)
    figure.set_size_inches(width, height)
    layout = ConstrainedLayoutEngine(wspace=0.04, hspace=0.04)
    figure.set_layout_engine(layout)
    # Near where the layout will put them, since a legend is fitted to the width of its axes.
    gap = _MARGIN / (width / columns - _MARGIN)
    figure.subplotpars.update(left=_MARGIN / width, bottom=0.05, right=0.99, top=0.95, wspace=gap)
    grid = figure.add_gridspec(drawing.rows(columns), columns)
    axes = [figure.add_subplot(grid[place]) for place in range(len(drawing.panels))]
    draw_panels(drawing, axes)
    if any(ax.get_aspect() != "auto" for ax in axes):
        layout.execute(figure)  # a map's margins need more passes to settle than drawing gives them
    return axes


def draw_panels(drawing: Drawing, axes: Sequence[Axes]) -> None:
    for panel, ax, letter in zip(drawing.panels, axes, LETTERS, strict=False):
        panel(ax)
        if len(axes) > 1:
            # Over the y axis's labels, which leaves the top of the axes to a title or a legend.
            corner = partial(_top_left, ax)
            ax.annotate(f"({letter})", (0, 1), (0, 6), corner, "offset points", annotation_clip=False)


def _top_left(ax: Axes, renderer: RendererBase) -> Bbox:
    labels = ax.yaxis.get_tightbbox(renderer)
    left = min(ax.bbox.x0 - renderer.points_to_pixels(18), labels.x0 if labels else ax.bbox.x0)
    return Bbox.from_extents(left, ax.bbox.y0, ax.bbox.x1, ax.bbox.y1)


def save(drawing: Drawing, folder: Path, width: float | None = None) -> Picture:
    """Write the drawing as PNG and PDF. The same drawing always gives the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = file_stem(drawing.name)
    with styled():
        figure = draw(drawing, width)
        pixels, size = cast(FigureCanvasAgg, figure.canvas).print_to_buffer()
        figure.set_layout_engine(None)  # laying out is the slow part, and once serves both files
        figure.savefig(folder / f"{stem}.pdf", metadata={"CreationDate": None})
    png = io.BytesIO()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    image.save(png, "PNG", dpi=(PRINT_DPI, PRINT_DPI), compress_level=4)
    (folder / f"{stem}.png").write_bytes(png.getvalue())
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return Picture(stem, drawing.caption, source, (width or drawing.width) > (COLUMN + PAGE) / 2)


def rows_height(rows: float) -> float:
    """The height of a panel that lists this many names, in inches."""
    return 0.95 + 0.2 * max(rows, 2)


def lettered(parts: Sequence[str]) -> str:
    """For a caption: what each panel shows, after its letter if there are several."""
    if len(parts) == 1:
        return parts[0]
    return "; ".join(f"({letter}) {part}" for letter, part in zip(LETTERS, parts, strict=False))
