"""What editors and type checkers see of the package, from a user's script outside it."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import tunrel

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "docs/api.md", ROOT / "docs/scripts.md"]
SCRIPT = """import tunrel
study = tunrel.load_study("study.toml")
reveal_type(study.solve().stages[0].lining)
reveal_type(study.solve().plot("stress"))
reveal_type(tunrel.form(study.problem(function=lambda responses: responses["fos.min"] - 1)).beta)
tunrel.lode_study("study.toml")
tunrel.monte_carlo(study.problem(), samples="many")
study.problem(function=lambda responses: "safe")
study.solve().displacment
"""


def test_importing_loads_no_heavy_library():
    script = "import sys, tunrel; print({'numpy', 'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "set()"


def test_every_public_signature_is_annotated_and_none_returns_any():
    vague, listed = [], re.findall(r"`(\w+)", "".join(page.read_text("utf-8") for page in PAGES))
    for name in tunrel.__all__:
        public = getattr(tunrel, name)
        members = inspect.getmembers_static(public) if inspect.isclass(public) else [("", public)]
        for member, value in members:
            function = getattr(value, "fget", None) or getattr(value, "func", None) or value
            if inspect.isfunction(function) and member in ("", *listed):
                returned = function.__annotations__.get("return", "Any")
                vague += [f"{name}.{member}"] * bool(re.fullmatch(r"(typing\.)?Any", str(returned)))
    assert vague == []


def test_an_editor_finds_each_names_definition():
    import jedi

    lines = ["import tunrel", *(f"tunrel.{name}" for name in tunrel.__all__)]
    script = jedi.Script(
        "\n".join(lines), project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment()
    )
    found = [[one.name for one in script.infer(line)] for line in range(2, len(lines) + 1)]
    assert found == [[name] for name in tunrel.__all__]


@pytest.mark.slow
def test_mypy_knows_every_name_and_reports_a_users_mistakes(tmp_path):
    every = "".join(f"reveal_type(tunrel.{name})\n" for name in tunrel.__all__)
    (tmp_path / "script.py").write_text(SCRIPT + every, encoding="utf-8")
    # On the path of Python, and not of mypy, the package counts as installed and needs its py.typed.
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "mypy", "--strict", "script.py"]
    said = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    revealed = re.findall(r'Revealed type is "(.*)"', said)
    assert revealed[:3] == ["pandas.core.frame.DataFrame", "matplotlib.axes._axes.Axes", "float | None"]
    assert [one.startswith(("def (", "Overload(")) for one in revealed[3:]] == [True] * len(tunrel.__all__)
    assert set(re.findall(r"script.py:(\d+): error", said)) == {"6", "7", "8", "9"}
