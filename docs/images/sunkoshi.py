"""Draws sunkoshi.png from three of the study's own figures. Give it the folder that `make run` wrote."""

import sys
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import tunrel
from tunrel.report.style import styled

results = tunrel.Results.load(sys.argv[1])
with styled():
    figure = Figure(figsize=(9, 2.6), dpi=170, layout="constrained")
    figure.get_layout_engine().set(wspace=0.06)
    names = ("yield-frequency", "capacity-concrete", "histogram-crown")
    for name, ax in zip(names, figure.subplots(1, 3), strict=True):
        results.plot(name, ax, panel="a")
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
image = Image.frombytes("RGBA", size, pixels).convert("RGB")
image.quantize(256, Image.Quantize.MAXCOVERAGE).save(Path(__file__).with_suffix(".png"), optimize=True)
