"""Builds the site from the pages as they stand. The README is its home, and its tables give the contents."""

import re
import shutil
from pathlib import Path

from tunrel.version import VERSION

project, release = "tunrel", VERSION
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "studies/*/README.md"]
myst_heading_anchors = 3
smartquotes = False
html_theme = "furo"
html_title = f"tunrel {VERSION}"
html_show_copyright = html_show_sourcelink = html_copy_source = html_use_index = False


def _contents(readme: str) -> str:
    groups = re.findall(r"^\| (Tutorial|How to|Reference|Background) \|(.*)", readme, re.MULTILINE)
    groups.append(("Studies", readme.partition("## Studies")[2].partition("\n## ")[0]))
    trees = []
    for caption, text in groups:
        pages = "\n".join(re.findall(r"\]\(([^)#]+)\.md\)", text))
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n")
    return "".join(trees)


def _add_to_page(_app: object, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += _contents(source[0])
    elif page == "docs/gallery":
        source[0] = re.sub(r"\((gallery/\w+)\.png\)", r"\g<0>\n\n```{literalinclude} \1.py\n```", source[0])


def _copy_home(app, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app) -> None:
    app.connect("source-read", _add_to_page)
    app.connect("build-finished", _copy_home)
