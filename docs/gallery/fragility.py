"""A fragility curve. The probability that a liner crushes, against the in-situ stress, by direct sampling
of the closed form. The inputs are synthetic."""

import matplotlib.pyplot as plt
import numpy as np

import tunrel

ground = {"criterion": "hoek-brown", "mi": 10, "modulus_ratio": 400, "poisson": 0.25}
ground |= {"ucs": tunrel.LogNormal(40, cov=0.25), "gsi": tunrel.Normal(45, 5)}
concrete = {"modulus": "25 GPa", "compressive_strength": tunrel.LogNormal(30, cov=0.15)}
tunnel = {"section": {"shape": "circle", "radius": 4}, "stress": {"vertical": 8, "ratio": 1}}
tunnel |= {"liner": {"thickness": 0.2, "tensile_strength": 3, **concrete}, "excavation": {"relaxation": 0.7}}
limits = {"crushing": {"response": "fos.min", "at_least": 1}}
study = tunrel.Study({"model": "convergence-confinement", "ground": ground, "limit_states": limits, **tunnel})

curve = {}
for stress in np.arange(4, 12.1, 0.5):
    problem = study.changed({"stress.vertical": stress}).problem(workers=1)
    curve[stress] = tunrel.monte_carlo(problem, samples=5000, seed=1)
checked = {stress: one for stress, one in curve.items() if one.checked and not one.bound}
bounds = {stress: one for stress, one in curve.items() if one.bound == "upper"}
unchecked = {stress: one for stress, one in curve.items() if not one.checked and not one.bound}

plt.rc("font", size=8)
figure, ax = plt.subplots(figsize=(85 / 25.4, 2.8), layout="constrained")
low, high = np.transpose([one.pf_interval for one in checked.values()])
ax.fill_between(list(checked), low, high, color="0.8", linewidth=0, label="95% interval")
ax.plot(list(checked), [one.pf for one in checked.values()], "k.-", linewidth=1, label="Estimate")
low, high = np.transpose([one.pf_interval for one in unchecked.values()])
ax.vlines(list(unchecked), low, high, "black", ":", label="Unchecked: interval")
ax.plot(list(bounds), [one.pf for one in bounds.values()], "kv", mfc="white", label="No failure: upper bound")
ax.set(xlabel="In-situ stress $p_0$ (MPa)", ylabel="Probability of crushing $p_f$", yscale="log")
ax.legend(frameon=False, loc="lower right")
figure.savefig("fragility.png", dpi=150)
