"""Methods against direct sampling. One closed-form problem, with synthetic inputs, is given to tunrel's
methods and to OpenTURNS' directional sampling."""

import matplotlib.pyplot as plt
import openturns as ot
from scipy.stats import norm

import tunrel

ground = {"criterion": "mohr-coulomb", "poisson": 0.25, "friction": tunrel.Beta(30, 3, lower=20, upper=40)}
ground |= {"cohesion": tunrel.LogNormal(1.5, cov=0.25), "modulus": tunrel.LogNormal(4000, cov=0.25)}
tunnel = {"section": {"shape": "circle", "radius": 3}, "stress": {"vertical": 10, "ratio": 1}}
limits = {"closure": {"response": "displacement.max", "at_most": "50 mm"}}
study = tunrel.Study({"model": "convergence-confinement", "ground": ground, "limit_states": limits, **tunnel})
problem = study.problem(workers=1)

reference = tunrel.monte_carlo(problem, samples=200_000, seed=1)
found = {"Point estimates": tunrel.pem(problem), "FOSM": tunrel.fosm(problem), "FORM": tunrel.form(problem)}
found["Subset simulation"] = tunrel.subset_simulation(problem, seed=1)
found["tunrel.estimate"] = tunrel.estimate(problem, seed=1)
assert all(one.converged for one in [reference, *found.values()])
rows = {name: (one.beta, one.beta_interval, one.checked, one.model_runs) for name, one in found.items()}

ot.RandomGenerator.SetSeed(1)
event = problem.to_openturns()
theirs = ot.DirectionalSampling(event, ot.MediumSafe(), ot.RandomDirection())
theirs.setMaximumOuterSampling(100)
theirs.run()
pf, half = theirs.getResult().getProbabilityEstimate(), 1.96 * theirs.getResult().getStandardDeviation()
calls = event.getFunction().getEvaluationCallsNumber()
rows["OpenTURNS, directional"] = (norm.isf(pf), norm.isf([pf + half, pf - half]), False, calls)

plt.rc("font", size=8)
figure, ax = plt.subplots(figsize=(175 / 25.4, 2.3), layout="constrained")
ax.axvspan(*reference.beta_interval, color="0.8", label=f"Monte Carlo ({reference.model_runs:,} runs)")
for row, (beta, interval, checked, _) in enumerate(rows.values()):
    if interval is not None:
        ax.hlines(row, *interval, color="black", linewidth=1)
    ax.plot(beta, row, "ko", markersize=4, markerfacecolor="black" if checked else "white")
for label, fill in {"Checked by tunrel": "black", "Unchecked": "white"}.items():
    ax.plot([], [], "ko", markersize=4, markerfacecolor=fill, label=label)
ax.set_yticks(range(len(rows)), [f"{name} ({row[-1]:,} runs)" for name, row in rows.items()])
ax.set(xlabel="Reliability index β, with its 95% interval", ylim=(len(rows) - 0.5, -0.5))
ax.legend(frameon=False, loc="lower right")
figure.savefig("methods.png", dpi=150)
