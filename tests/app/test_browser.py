"""`troutbook open` as a biologist meets it, in Chromium."""

import json
import os
import shlex
import zipfile

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=120_000)


@pytest.fixture
def page(browser, server):
    """A page that fails the test on a script error, or on a request to anywhere else."""
    context = browser.new_context(viewport={"width": 1100, "height": 850})
    page, faults = context.new_page(), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
    page.on("request", lambda r: r.url.startswith((server.root, "data:", "blob:")) or faults.append(r.url))
    page.goto(server.url)
    yield page
    context.close()
    assert faults == []


def drop(page, path):
    files = page.evaluate_handle(
        """([name, bytes]) => {
            const data = new DataTransfer();
            data.items.add(new File([new Uint8Array(bytes)], name));
            return data;
        }""",
        [path.name, list(path.read_bytes())],
    )
    page.dispatch_event("form.drop", "drop", {"dataTransfer": files})


def run(page):
    expect(page.locator("[aria-busy]")).to_have_count(0)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("iframe, [role=alert], .fault").first).to_be_visible()
    return page.frame_locator("iframe").locator(".answer")


def last_run(page, server):
    return server.folder / page.url.split("/runs/")[1].split("?")[0]


def test_from_a_dropped_workbook_to_a_downloaded_report(page, server, tmp_path, troutbook):
    hostile = "<img src=x onerror=alert(1)> Pond"
    workbook = openpyxl.Workbook()
    workbook.active.append(["Lake", "Messung <b>", "Age"])
    for age, count in ((1, 30), (2, 20), (3, 10), (4, 5), (5, 3)):
        for n in range(count):
            workbook.active.append([hostile, round(40 * (1 - 0.7**age) + n % 5 / 2, 1), age])
    workbook.save(tmp_path / "Forêt & co.xlsx")
    drop(page, tmp_path / "Forêt & co.xlsx")
    page.get_by_role("link", name="Survey demographics").click()
    expect(page.locator(".rows td").first).to_have_text(hostile)
    page.get_by_label("Meaning of Messung <b>").select_option("length_mm")
    page.get_by_label("Unit of Messung <b>").select_option("cm")
    expect(page.locator(".files")).to_contain_text("converted from cm")

    page.get_by_text("More parameters").click()
    page.fill("[name=replicates]", "99")
    page.fill("[name=seed]", "1o")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator("#seed-faults")).to_contain_text('not "1o"')
    expect(page.locator("[name=seed]")).to_be_focused()
    expect(page.locator("[name=replicates]")).to_have_value("99")
    page.fill("[name=seed]", "10")
    page.keyboard.press("Enter")
    expect(page.frame_locator("iframe").locator(".answer")).to_contain_text(hostile)

    with page.expect_download() as report:
        page.get_by_role("link", name="Download the report").click()
    assert report.value.path().read_bytes() == (last_run(page, server) / "report.html").read_bytes()
    with page.expect_download() as archive:
        page.get_by_role("link", name="as a zip").click()
    zipfile.ZipFile(archive.value.path()).extractall(tmp_path / "sent")
    (sent,) = (tmp_path / "sent").iterdir()
    assert (sent / "inputs" / "Forêt & co.xlsx").is_file()
    assert pd.read_csv(sent / "tables" / "vital_rates.csv")["linf"][0] == pytest.approx(410, abs=10)
    troutbook(*shlex.split(page.locator("pre").inner_text(), posix=True)[1:], "-o", tmp_path / "again")
    assert (tmp_path / "again" / "results.json").read_bytes() == (sent / "results.json").read_bytes()


@pytest.mark.parametrize(
    ("file", "buttons", "table"),
    [
        ("mack_creek.csv", ["length_mm=length_1_mm", "reach=section"], "abundance"),
        ("henrys_lake.xlsx", ["Bad cells: blank"], "catch_rates"),
    ],
)
def test_a_real_survey_reaches_its_report_by_the_mouse_alone(page, server, reference, file, buttons, table):
    page.set_input_files("[type=file]", reference / "surveys" / file)
    expect(page.get_by_text("seems to be a file of fish")).to_be_visible()
    page.get_by_role("link", name="Monitoring").click()
    for button in buttons:
        expect(page.locator("[aria-busy]")).to_have_count(0)
        page.get_by_role("button", name=button).first.click()
    expect(run(page)).to_contain_text("In 2019")
    assert pd.read_csv(last_run(page, server) / "tables" / f"{table}.csv")["year"].nunique() > 15


def test_runs_survive_a_restart_and_can_be_compared(browser, serve, tmp_path):
    page = browser.new_page()
    with serve(tmp_path) as first:
        page.goto(first.url)
        page.get_by_role("link", name="Catch and release", exact=True).click()
        page.fill("[name=effort]", "160")
        expect(run(page)).to_contain_text("41%")
    with serve(tmp_path) as second:
        page.goto(second.url)
        page.get_by_role("link", name="catch-release-1").click()
        page.get_by_role("link", name="Change a value").click()
        expect(page.locator("[name=effort]")).to_have_value("160")
        page.fill("[name=effort]", "0")
        run(page)
        expect(page.locator("#comparison tr", has_text="Trophy share")).to_contain_text("0.4121")
    page.close()


def test_a_cancelled_run_comes_back_as_its_form(page, server):
    page.goto(f"{server.root}/chapters/management")
    page.get_by_text("More parameters").click()
    page.fill("[name=seed]", "5")
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".fault")).to_contain_text("cancelled")
    expect(page.locator("[name=seed]")).to_have_value("5")
    assert not last_run(page, server).exists()


def test_doubts_become_choices_and_the_mouth_is_clicked(page, server, awkward, tmp_path):
    rows = ["A,01/02/2024,-70.999,44.7,T,Y", "A,03/04/2024,-70.99,44.7,D,Y", "B,05/04/2024,-70.99,44.7,T,N"]
    (tmp_path / "f.csv").write_text("\n".join(["fish,date,lon,lat,status,crew", *rows]), encoding="utf-8")
    page.goto(f"{server.root}/chapters/telemetry")
    page.set_input_files("[name=fixes]", tmp_path / "f.csv")
    page.get_by_role("button", name="Date order: dmy").click()
    expect(page.locator("[name=date_order]")).to_have_value("dmy")
    page.get_by_label("status.T").select_option("released")
    page.get_by_label("status.D").select_option("dead")
    page.get_by_role("button", name="Recode").click()
    expect(page.locator(".files")).to_contain_text("Read 3 rows")
    page.get_by_text("Keep only some rows").click()
    page.get_by_role("group", name="crew").get_by_label("Y").check()
    page.get_by_role("button", name="Keep the ticked").click()
    expect(page.locator(".files")).to_contain_text("Read 2 rows")
    page.set_input_files("[name=river]", awkward / "river.geojson")
    page.locator("#river-map [role=button]").first.click()
    assert json.loads(page.input_value("[name=mouth]")) == [-71, 44.7]
    # 0.009° of longitude is 713 m at 44.7° N.
    expect(run(page)).to_contain_text("713 m")


def test_an_oversized_file_is_refused_in_the_page(page, tmp_path):
    (tmp_path / "big.csv").touch()
    os.truncate(tmp_path / "big.csv", 251 * 10**6)
    page.set_input_files("[type=file]", tmp_path / "big.csv")
    expect(page.locator(".fault")).to_contain_text("250 MB")


def test_the_book_is_built_on_request_and_leads_to_each_form(page):
    page.get_by_role("link", name="The book").click()
    page.locator("h2 a", has_text="Stocking").click(timeout=900_000)
    page.get_by_role("link", name="Rerun this chapter").click()
    expect(page.locator("[name=stocked_fry]")).to_be_visible()
