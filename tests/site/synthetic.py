"""Synthetic forecasts and logs."""

from pathlib import Path

import numpy as np

from tunrel.site.forecast_file import load_forecast

WATER_TUNNEL = Path(__file__).parents[2] / "studies" / "water-tunnel"
FACES = WATER_TUNNEL / "synthetic-faces.csv"
# Two kinds of rock. From a face in the good one, the chance of the poor one is 0.2 (1 − exp(−0.05 x)).
TWO_ROCKS = """format = 1
[forecast]
end = 100
step = 25
samples = 4096
observations = [{ chainage = 0, ratings = { RMR = 60 } }]
[forecast.parameters.RMR]
ratings = [30, 60]
transition = [[0, 1], [1, 0]]
intensity = [0.04, 0.01]
"""


def chance_of_poor(chainages):
    return 0.2 * (1 - np.exp(-0.05 * np.asarray(chainages)))


def forecast(folder, text=TWO_ROCKS):
    (folder / "forecast.toml").write_text(text, encoding="utf-8")
    return load_forecast(folder / "forecast.toml")


def rmr_log(path, rows, *, falling=False):
    """Cells of 2 m, whose class changes every 20 m on average, and RMR anywhere within it."""
    random = np.random.default_rng(5)
    values = 20 + 20 * (np.cumsum(random.random(rows) < 0.1) % 3) + random.uniform(0.1, 20, rows)
    ends = 2 * (rows - np.arange(rows + 1) if falling else np.arange(rows + 1))
    lines = [f"{a},{b},{value:.1f}" for a, b, value in zip(ends, ends[1:], values, strict=False)]
    path.write_text("\n".join(["From,To,RMR", *lines]))
    return path
