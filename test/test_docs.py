"""The manual's examples run, its links lead somewhere, and it lists the public names."""

import re

import pytest
import yaml
from support.processes import ROOT

from shsvl_ros import api, load
from shsvl_ros.run import arguments

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(
            re.findall(f"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)
        )
        if language != "yaml" or (re.search("^robots:", text, re.M) and page.stem != "tutorial")
    ]


@pytest.mark.parametrize("code", blocks("python"))
@pytest.mark.slow
def test_a_python_example_runs(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {"__name__": "example"}
    exec(code, names)
    assert len(names) > 2


@pytest.mark.parametrize("text", blocks("yaml"))
def test_a_scenario_example_loads(text, monkeypatch):
    monkeypatch.chdir(ROOT / "config")
    assert load(yaml.safe_load(text)).robots


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if heading:
            titles = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert heading in {re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles}


@pytest.mark.parametrize(
    ("page", "names"), [("python", api.__all__), ("interface", arguments.SWARM + arguments.ROBOT)]
)
def test_every_public_name_is_listed(page, names):
    text = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8")
    assert [name for name in names if not re.search(f"`{name}[`(]", text)] == []
