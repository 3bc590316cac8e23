"""The versions of the libraries that tunrel runs on, found from its declared requirements."""

import re
import sys
import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path

# Any other extra counts, so one that is forgotten here can cost a run but never reuse a stale one.
_IDLE_EXTRAS = ("dev", "test", "docs", "benchmark", "cluster")
_PROJECT_FILE = Path(__file__).parents[1] / "pyproject.toml"

Requirements = dict[str, list[str]]
"""By extra. Those that are always needed are under the empty name."""


@cache
def library_versions() -> dict[str, str]:
    """Python, what tunrel requires, what that requires, and so on. An extra counts once it is installed."""
    declared = {extra: lines for extra, lines in _declared().items() if extra not in _IDLE_EXTRAS}
    needed = {name: library_version(name) or "missing" for name in _reached(declared[""])}
    optional = _reached([line for extra, lines in declared.items() if extra for line in lines])
    installed = {name: version for name in optional if (version := library_version(name))}
    return dict(sorted({"python": "{}.{}".format(*sys.version_info), **needed, **installed}.items()))


def library_version(library: str) -> str | None:
    return _installed(library)[0]


def _reached(lines: list[str]) -> set[str]:
    """The names of these requirements and of theirs, as they apply on this system."""
    from packaging.requirements import Requirement
    from packaging.utils import canonicalize_name

    waiting, seen = list(lines), set[tuple[str, str]]()
    while waiting:
        line = waiting.pop()
        requirement = Requirement(line)
        if requirement.marker is None or requirement.marker.evaluate({"extra": _extra(line)}):
            name = canonicalize_name(requirement.name)
            wanted = {(name, canonicalize_name(extra)) for extra in ("", *requirement.extras)} - seen
            waiting += [line for _, extra in wanted for line in _installed(name)[1].get(extra, ())]
            seen |= wanted
    return {name for name, _ in seen}


def _declared() -> Requirements:
    """A checkout's own come first, since its install may be older. With neither, every library counts."""
    if _PROJECT_FILE.is_file():
        project = tomllib.loads(_PROJECT_FILE.read_text(encoding="utf-8-sig")).get("project", {})
        if project.get("name") == "tunrel":
            return {"": project["dependencies"], **project.get("optional-dependencies", {})}
    return _installed("tunrel")[1] or {"": [], "any": [each.name for each in metadata.distributions()]}


@cache
def _installed(library: str) -> tuple[str | None, Requirements]:
    try:
        found = metadata.metadata(library)
    except metadata.PackageNotFoundError:
        return None, {}
    requirements: Requirements = {}
    for line in found.get_all("Requires-Dist") or metadata.requires(library) or ():
        requirements.setdefault(_extra(line), []).append(line)
    return found["Version"], requirements


def _extra(line: str) -> str:
    found = re.search(r"""\bextra\s*==\s*["'](.+?)["']""", line)
    return re.sub(r"[-_.]+", "-", found[1]).lower() if found else ""
