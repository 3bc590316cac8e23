"""A margin of your own. Bolts 4 m long must reach 1 m beyond the yielded ring, which no response says by
itself. The inputs are synthetic, and the closed form leaves out the bolts' own effect."""

import matplotlib.pyplot as plt
import numpy as np

import tunrel

LENGTH, ANCHORAGE = 4, 1
ground = {"criterion": "hoek-brown", "mi": 10, "modulus_ratio": 400, "poisson": 0.25}
ground |= {"ucs": tunrel.LogNormal(40, cov=0.25), "gsi": tunrel.Normal(45, 5)}
tunnel = {"section": {"shape": "circle", "radius": 4}, "stress": {"vertical": 8, "ratio": 1}}
study = tunrel.Study({"model": "convergence-confinement", "ground": ground, **tunnel})


def spare_length(run):
    return LENGTH - ANCHORAGE - (run["plastic_radius"] - run["section.radius"])


problem = study.problem(function=spare_length, workers=1)
form = tunrel.form(problem)
sampled = tunrel.importance_sampling(problem, seed=1)
assert form.converged and sampled.checked

ucs, gsi = np.linspace(20, 56, 19), np.linspace(33, 55, 12)
runs = [[study.evaluate({"ground.ucs": x, "ground.gsi": y}) for x in ucs] for y in gsi]
margin = [[spare_length({**run, "section.radius": 4}) for run in row] for row in runs]

plt.rc("font", size=8)
figure, ax = plt.subplots(figsize=(85 / 25.4, 2.9), layout="constrained")
ax.contourf(ucs, gsi, margin, [-np.inf, 0], colors=["0.85"])
lines = ax.contour(ucs, gsi, margin, [0, 1, 2], colors="black", linewidths=[1.4, 0.5, 0.5])
ax.clabel(lines, [1, 2], fmt=lambda level: f"$g = {level:g}$ m")
ax.plot(ground["ucs"].mean, ground["gsi"].mean, "k+", label="Mean")
ax.plot(form.design_point["ground.ucs"], form.design_point["ground.gsi"], "ko", label="Design point")
ax.text(0.03, 0.04, f"Fails: $g < 0$\n$p_f$ = {sampled.pf:.1%}", transform=ax.transAxes)
ax.set_title("Spare length of bolt $g$", fontsize=8, loc="left")
ax.set(xlabel=r"Intact strength $\sigma_{ci}$ (MPa)", ylabel="Geological strength index GSI")
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig("own_margin.png", dpi=150)
