"""Stages against a closed form. Stress round a lined circle in Mohr-Coulomb ground, beside Salençon's (1969)
solution for the pressure on the wall, which at the end comes from the lining's table. Synthetic inputs."""

import matplotlib.pyplot as plt
import numpy as np

import tunrel

R, P0, COHESION, FRICTION, RELAXATION = 3, 10, 0.8, 30, 0.7
ground = {"criterion": "mohr-coulomb", "cohesion": COHESION, "friction": FRICTION}
liner = {"thickness": 0.1, "modulus": "10 GPa", "compressive_strength": 50, "tensile_strength": 3}
tunnel = {"section": {"shape": "circle", "radius": R}, "stress": {"vertical": P0, "ratio": 1}}
tunnel |= {"ground": {**ground, "modulus": "4 GPa", "poisson": 0.3}, "liner": liner}
tunnel["excavation"] = {"method": "stress-release", "relaxation": RELAXATION}
solution = tunrel.Study(tunnel).solve()


def salencon(r, pressure):
    """Radial and hoop stress."""
    k, h = np.tan(np.radians(45 + FRICTION / 2)) ** 2, COHESION / np.tan(np.radians(FRICTION))
    at_front = 2 * (P0 + h) / (k + 1) - h
    front = R * ((at_front + h) / (pressure + h)) ** (1 / (k - 1))
    plastic, elastic = (pressure + h) * (r / R) ** (k - 1), (P0 - at_front) * (front / r) ** 2
    return np.where(r < front, [plastic - h, k * plastic - h], [P0 - elastic, P0 + elastic])


stages = {stage.name: stage for stage in solution.stages}
pressures = {"liner installed": (1 - RELAXATION) * P0, "final": solution.lining["thrust"].mean() / R}
plt.rc("font", size=8)
figure, axes = plt.subplots(1, 2, figsize=(175 / 25.4, 2.6), sharey=True, layout="constrained")
r, errors = np.linspace(R, 3 * R, 300), {}
for ax, letter, (name, pressure) in zip(axes, "ab", pressures.items(), strict=True):
    x, y = stages[name].points.T
    ray = (abs(y) < 1e-6) & (x > 0) & (x < 3 * R)  # Here xx is radial, and yy is hoop.
    stress = stages[name].stress[ray, :2].T
    errors[name] = abs(stress - salencon(x[ray], pressure)).max()
    ax.plot(r, salencon(r, pressure).T, color="0.5", linewidth=1, label=["Closed form", None])
    ax.plot(x[ray], stress[1], "ko", markersize=3.5, mfc="white", label=r"Hoop $\sigma_\theta$")
    ax.plot(x[ray], stress[0], "ks", markersize=3, label=r"Radial $\sigma_r$")
    ax.set(xlabel="Distance from the axis $r$ (m)", ylim=(0, 1.8 * P0))
    ax.set_title(f"({letter}) {name.capitalize()}: {pressure:.2f} MPa on the wall", loc="left", fontsize=8)
axes[0].set_ylabel(r"Stress $\sigma$ (MPa)")
axes[0].legend(frameon=False, loc="lower right")
figure.savefig("stages.png", dpi=150)
