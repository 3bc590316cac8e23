"""Finds labels that run into each other or off the figure."""

from itertools import combinations
from unittest.mock import patch

from matplotlib.text import Text

from tunrel.report.drawing import draw
from tunrel.report.style import styled


def overlapping_labels(drawing, width=None):
    """A list of the clashes in a drawing, empty when it is clean."""
    boxes, original = {}, Text.draw

    def watched(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer).padded(-1)

    with styled():
        figure = draw(drawing, width)
        figure.draw_without_rendering()
        figure.set_layout_engine(None)
        with patch.object(Text, "draw", watched):
            figure.draw_without_rendering()
    clashes = [
        (a.get_text(), b.get_text())
        for a, b in combinations(boxes, 2)
        if boxes[a].overlaps(boxes[b]) and not (a.get_rotation() % 90 and b.get_rotation() % 90)
    ]
    return clashes + [
        (text.get_text(), "the figure's edge")
        for text, box in boxes.items()
        if not all(figure.bbox.contains(*corner) for corner in box.corners())
    ]
