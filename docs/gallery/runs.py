"""Every run as a DataFrame. A Latin hypercube of the closed form, with synthetic inputs, shows which of them
decides the closure."""

import matplotlib.pyplot as plt

import tunrel

LIMIT = 40  # mm
ground = {"criterion": "hoek-brown", "modulus_ratio": 400, "poisson": 0.25}
ground |= {"ucs": tunrel.LogNormal(40, cov=0.25), "gsi": tunrel.Normal(45, 5), "mi": tunrel.Uniform(7, 13)}
tunnel = {"section": {"shape": "circle", "radius": 4}, "stress": {"vertical": 8, "ratio": 1}}
tunnel["limit_states"] = {"closure": {"response": "displacement.max", "at_most": f"{LIMIT} mm"}}
tunnel["analyses"] = [{"method": "latin-hypercube", "samples": 400, "seed": 1}]
results = tunrel.Study({"model": "convergence-confinement", "ground": ground, **tunnel}).run(workers=1)

runs = results.runs.query("analysis == 'latin-hypercube'")  # Run 1 is at the mean values, and is no sample.
assert (runs["status"] == "solved").all()  # A collapse would have no displacement to draw.
closure = 1000 * runs["displacement.max"]
fails = closure >= LIMIT

names = {
    "ground.ucs": r"Intact strength $\sigma_{ci}$ (MPa)",
    "ground.gsi": "Geological strength index GSI",
    "ground.mi": "Hoek-Brown constant $m_i$",
}
ranks = runs[list(names)].corrwith(closure, method="spearman")

plt.rc("font", size=8)
figure, axes = plt.subplots(1, 3, figsize=(175 / 25.4, 2.4), sharey=True, layout="constrained")
for ax, letter, (path, name) in zip(axes, "abc", names.items(), strict=True):
    ax.plot(runs.loc[~fails, path], closure[~fails], ".", color="0.6", markersize=3, label="Safe")
    ax.plot(runs.loc[fails, path], closure[fails], "kx", markersize=3.5, mew=0.7, label="Fails")
    ax.axhline(LIMIT, color="black", linestyle="--", linewidth=0.8, label="Limit")
    ax.set_title(f"({letter}) Rank correlation {ranks[path]:.2f}".replace("-", "−"), loc="left", fontsize=8)
    ax.set_xlabel(name)
axes[0].set(ylabel="Wall displacement $u$ (mm)", yscale="log")
axes[0].set_yticks([5, 10, 20, 50, 100, 200], ["5", "10", "20", "50", "100", "200"])
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right upper", frameon=False)
figure.savefig("runs.png", dpi=150)
