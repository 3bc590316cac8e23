"""Two panels for a paper. A figure of one solution and one of a study's results, on your own axes, 175 mm
wide. The inputs are synthetic."""

import matplotlib.pyplot as plt

import tunrel

study = tunrel.Study(
    {
        "section": {"shape": "horseshoe", "width": 8, "height": 8},
        "ground": {
            "criterion": "mohr-coulomb",
            "cohesion": tunrel.LogNormal(2, cov=0.2),
            "friction": 35,
            "modulus": tunrel.LogNormal(5000, cov=0.2),
            "poisson": 0.25,
        },
        "stress": {"vertical": 8, "horizontal": 6},
        "mesh": {"wall_elements": 32},
        "limit_states": {"yield": {"response": "plastic_radius", "at_most": 5.7}},
        "analyses": [{"method": "latin-hypercube", "samples": 200, "seed": 1}],
    }
)
solution = study.solve()
results = study.run(workers=1)

plt.rcParams.update({"font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 9})
figure, (left, right) = plt.subplots(1, 2, figsize=(175 / 25.4, 2.9), layout="constrained")
solution.plot("displacement", ax=left)
results.plot("histogram-yield", ax=right, labels={"plastic_radius": "Greatest radius of the yield front"})
left.set_title("(a)", loc="left")
right.set_title("(b)", loc="left")
figure.savefig("two_panels.png", dpi=150)
