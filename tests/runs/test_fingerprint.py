import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.tunnels import hole
from tunrel import fingerprint, libraries
from tunrel.study.definition import Definition

ROOT = Path(__file__).parents[2]
PRINT_DIGEST = "import tunrel.fingerprint as found; print(found.code_digest())"
KERNEL = """
from tunrel.fem.compiled import compiled
from tunrel.scale import SCALE

@compiled
def scaled(x):
    return SCALE * x
"""


def python(site, script):
    environment = {**os.environ, "PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-P", "-c", script]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.strip()


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(ROOT / "tunrel", tmp_path / "tunrel", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def test_a_wheel_has_the_digest_of_its_checkout(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    assert python(tmp_path / "site", PRINT_DIGEST) == fingerprint.code_digest()


def test_line_endings_and_stray_files_do_not_count(checkout):
    for file in checkout.rglob("*.py"):
        file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    for name in (".DS_Store", "errors.py~"):
        (checkout / "tunrel" / name).write_text("stray")
    assert python(checkout, PRINT_DIGEST) == fingerprint.code_digest()


@pytest.mark.parametrize("path", ["reliability/variables/joint.py", "new/folder/table.json"])
def test_any_file_of_the_package_counts(checkout, path):
    (file := checkout / "tunrel" / path).parent.mkdir(parents=True, exist_ok=True)
    with file.open("a") as stream:
        stream.write("\n")
    assert python(checkout, PRINT_DIGEST) != fingerprint.code_digest()


@pytest.mark.parametrize("library", ["openturns", "gstools-cython", "shapely", "ezdxf", "pint", "llvmlite"])
def test_a_models_fingerprint_follows_each_library_however_deep(monkeypatch, library):
    def of_a_model():
        return Definition(hole(model="convergence-confinement")).model().fingerprint

    before, real = of_a_model(), libraries.library_version
    monkeypatch.setattr(libraries, "library_version", lambda name: "0" if name == library else real(name))
    monkeypatch.setattr(fingerprint, "library_versions", libraries.library_versions.__wrapped__)
    assert of_a_model() != before


def test_libraries_follow_from_what_is_declared(tmp_path, monkeypatch):
    (file := tmp_path / "pyproject.toml").write_text("""
        [project]
        name = "tunrel"
        dependencies = ["Jinja2>=3", "not-installed", "numpy; python_version < '3'"]
        optional-dependencies = { dev = ["pytest"], reader = ["xlrd", "not-wanted"] }
    """)
    monkeypatch.setattr(libraries, "_PROJECT_FILE", file)
    versions = libraries.library_versions.__wrapped__()
    assert list(versions) == ["jinja2", "markupsafe", "not-installed", "python", "xlrd"]
    assert versions["not-installed"] == "missing"


def test_a_cached_kernel_is_used_until_a_file_that_it_imports_changes(checkout):
    (checkout / "tunrel" / "fem" / "trial.py").write_text(KERNEL)
    script = "from tunrel.fem.trial import scaled; print(scaled(1), len(scaled.stats.cache_hits))"
    printed = []
    for scale in (2, 2, 3):
        (checkout / "tunrel" / "scale.py").write_text(f"SCALE = {scale}")
        printed.append(python(checkout, script))
    assert printed == ["2 0", "2 1", "3 0"]
