"""Every example in the manual runs, and every link in it leads somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import tunrel
from tunrel.cli.app import run

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*MANUAL, *sorted(ROOT.glob("studies/*/README.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(ROOT))


def load(text, before):
    """A whole file is saved under the name that the page last gave, and loaded.

    A snippet replaces tables of the first example and is solved, unless it names a file.
    """
    tables = tomllib.loads(text)
    if "format" in tables:
        path = Path(["example.toml", *re.findall(r"Save this as `(.+?)`", before)][-1])
        path.write_text(text, encoding="utf-8")
        (tunrel.load_forecast if "forecast" in tables else tunrel.load_study)(path)
    elif not re.search(r"\b(log|forecast) = ", text):
        example = tomllib.loads(BLOCK.search((ROOT / "docs/study-file.md").read_text("utf-8"))[2])
        assert tunrel.Study(example | tables).evaluate()["fos.min"] > 0


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", [page for page in MANUAL if BLOCK.search(page.read_text("utf-8"))], ids=name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {}
    for block in BLOCK.finditer(text):
        language, body = block.groups()
        if language == "python":
            exec(compile(body, name(page), "exec"), names)
        elif language == "toml":
            load(body, text[: block.start()])
        else:
            for line in body.splitlines():
                if line.startswith("tunrel "):
                    assert run(shlex.split(line, comments=True)[1:]) == 0, line


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", BLOCK.sub("", page.read_text("utf-8"))):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = MANUAL[0].read_text("utf-8")
    assert [page.name for page in MANUAL[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_interface_page_lists_every_public_name():
    listed = set(re.findall(r"`(\w+)", (ROOT / "docs/api.md").read_text("utf-8")))
    assert set(tunrel.__all__) <= listed


def test_the_citation_names_this_release():
    assert f"\nversion: {tunrel.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
