"""A figure that is yet to be drawn, and how it is saved."""

import base64
import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from tunrel.report.style import COLUMN, PAGE, styled
from tunrel.report.text import file_stem

Panel = Callable[[Axes], object]

_PRINT_DPI = 300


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

    @property
    def width(self) -> float:
        return PAGE if self.wide or self.columns > 1 else COLUMN


@dataclass(frozen=True)
class Picture:
    """A saved drawing, as a page shows it."""

    stem: str
    caption: str
    source: str
    """A data address, so that the page needs no other file."""
    wide: bool


def draw(drawing: Drawing) -> Figure:
    """Lay the panels out. Call it, and render its result, within `styled()`."""
    rows = -(-len(drawing.panels) // drawing.columns)
    layout = ConstrainedLayoutEngine(wspace=0.06, hspace=0.05)
    figure = Figure(figsize=(drawing.width, rows * drawing.height), dpi=_PRINT_DPI, layout=layout)
    FigureCanvasAgg(figure)
    for place, panel in enumerate(drawing.panels, start=1):
        panel(figure.add_subplot(rows, drawing.columns, place))
    if any(ax.get_aspect() != "auto" for ax in figure.axes):
        layout.execute(figure)  # a map's margins need more passes to settle than drawing gives them
    return figure


def save(drawing: Drawing, folder: Path) -> Picture:
    """Write the drawing as PNG and PDF. The same drawing always gives the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = file_stem(drawing.name)
    with styled():
        figure = draw(drawing)
        pixels, size = cast(FigureCanvasAgg, figure.canvas).print_to_buffer()
        figure.set_layout_engine(None)  # laying out is the slow part, and once serves both files
        figure.savefig(folder / f"{stem}.pdf", metadata={"CreationDate": None})
    png = io.BytesIO()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    image.save(png, "PNG", dpi=(_PRINT_DPI, _PRINT_DPI), compress_level=4)
    (folder / f"{stem}.png").write_bytes(png.getvalue())
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return Picture(stem, drawing.caption, source, drawing.width > COLUMN)


def rows_height(rows: float) -> float:
    """The height of a panel that lists this many names, in inches."""
    return 0.95 + 0.2 * max(rows, 2)
