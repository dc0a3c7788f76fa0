"""Build the book once, then check its tables against the committed ones and its pages in a browser."""

import json
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from analysis import chapters
from analysis.chapters import ROOT
from analysis.compendium import folders

DERIVED = ROOT / "data" / "derived"
NOTEBOOKS = [*chapters.CHAPTERS, *chapters.PAGES]
PAGES = [
    "html/index.html",
    *(f"html/notebooks/{name}.html" for name in NOTEBOOKS),
    *(
        f"html/{path.relative_to(ROOT).with_suffix('.html').as_posix()}"
        for path in sorted(ROOT.glob("book/**/*.md"))
    ),
    *(f"runs/{name}/report.html" for name in chapters.CHAPTERS),
]


def table(path):
    return pd.DataFrame([json.loads(path.read_bytes())]) if path.suffix == ".json" else pd.read_csv(path)


@pytest.fixture(scope="module")
def built(troutbook, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    troutbook("build", cwd=folder)
    return folder / "_build"


@pytest.fixture
def page(browser):
    """A page of a phone's width with no network, which fails the test on any error or outside request."""
    context = browser.new_context(offline=True, viewport={"width": 390, "height": 800})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("request", lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url))
    yield page
    seen = list(faults)
    context.close()
    assert seen == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_committed_tables_are_what_the_chapter_writes(built, name):
    run = built / "runs" / name
    fresh = {path.name: path for path in [*run.glob("tables/*.csv"), *run.glob("results.json")]}
    assert fresh.keys() == folders.listing(DERIVED / name), "Run `make refresh`."
    # The last digits of a fit differ between processors.
    for file, path in fresh.items():
        pd.testing.assert_frame_equal(
            table(path), table(DERIVED / name / file), rtol=1e-4, atol=1e-6, obj=file
        )


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_without_a_network(built, page, name):
    page.goto((built / name).as_uri())
    page.evaluate("() => window.MathJax?.startup?.promise")
    assert page.locator(".math:not(:has(mjx-container, math)), mjx-merror, merror").count() == 0
    prose = page.evaluate("""() => {
        const main = document.querySelector("main").cloneNode(true);
        main.querySelectorAll("pre, code, script, style").forEach(node => node.remove());
        return main.textContent;
    }""")
    assert "\\" not in prose
    assert "$$" not in prose
    assert (
        page.evaluate(
            "[...document.images].filter(i => !i.naturalWidth || i.alt.split(' ').length < 3).map(i => i.alt)"
        )
        == []
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        parts = urlsplit(link)
        if parts.scheme == "file":
            target = Path(url2pathname(parts.path))
            assert target.is_file(), link
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in target.read_text(
                encoding="utf-8"
            ), link


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_a_chapter_offers_its_notebook_and_tables(built, chapter):
    html = BeautifulSoup((built / f"html/notebooks/{chapter}.html").read_bytes(), "html.parser")
    offered = {Path(link["href"]).name for link in html.select("#downloads a.download")}
    assert offered == {f"{chapter}.ipynb", *(path.name for path in (DERIVED / chapter).glob("*.csv"))}


def test_search_finds_a_chapter(built, page):
    page.goto((built / "html/search.html").as_uri() + "?q=hooking")
    expect(page.locator("#search-results a", has_text="Catch and release").first).to_be_visible(
        timeout=30_000
    )


@pytest.mark.parametrize("chapter", ["catch-release", "stocking", "management"])
@pytest.mark.parametrize("path", ["html/notebooks/{}.html", "runs/{}/report.html"])
def test_moving_a_slider_changes_its_chart(built, page, chapter, path):
    page.goto((built / path.format(chapter)).as_uri())
    sliders, chart = page.locator(".slider input").all(), page.locator(".slider svg")
    assert len(sliders) == 2
    for slider in sliders:
        before = chart.inner_html()
        slider.press("ArrowLeft" if slider.input_value() == slider.get_attribute("max") else "ArrowRight")
        assert chart.inner_html() != before
