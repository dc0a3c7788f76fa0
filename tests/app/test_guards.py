"""Each guard of `troutbook open`, tried on a server of the test's own."""

import http.client
import os
import signal
import time
from urllib.parse import urlencode

import psutil
import pytest

from analysis import chapters
from analysis.app.form import Form, as_text
from analysis.app.guard import MAX_UPLOAD_MB
from analysis.app.store import Store
from analysis.compendium import folders

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def ask(server, path, body=None, token=True, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    headers = FORM | ({"Authorization": f"token {server.token}"} if token else {}) | headers
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    response.text = response.read().decode("utf-8", "replace")
    connection.close()
    return response


def kernel_of(server):
    while not (children := psutil.Process(server.process.pid).children(recursive=True)):
        time.sleep(0.05)
    return children


def outcome(server, path):
    while "<progress" in (text := ask(server, path).text):
        time.sleep(0.2)
    return text


def test_it_listens_on_loopback_only(server):
    family = [process := psutil.Process(server.process.pid), *process.children()]
    listening = {c.laddr.ip for p in family for c in p.net_connections() if c.status == "LISTEN"}
    assert listening == {"127.0.0.1"}


@pytest.mark.parametrize("path", ["/", "/chapters/stocking", "/static/app.js", "/book/", "/runs/x/run.zip"])
def test_every_page_wants_the_token(server, path):
    for query in ("", "?token=wrong", "?token=%C3%A9"):
        refusal = ask(server, path + query, token=False)
        assert refusal.status == 403
        assert server.token not in refusal.text


def test_the_token_sets_a_cookie_that_scripts_cannot_read(server):
    cookie = ask(server, f"/?token={server.token}", token=False).getheader("Set-Cookie")
    assert "HttpOnly" in cookie
    assert ask(server, "/", token=False, Cookie=cookie.split(";")[0]).status == 200


@pytest.mark.parametrize(
    "header", [{"Host": "elsewhere.invalid"}, {"Origin": "http://127.0.0.1:1"}, {"Origin": "null"}]
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server, header):
    assert ask(server, "/chapters/catch-release", "effort=1", **header).status == 403


def test_no_file_is_taken_or_served_by_its_path(server):
    secret = server.folder.parent / "secret.csv"
    secret.write_text("length_mm\n4321\n", encoding="utf-8")
    assert ask(server, "/chapters/demographics", urlencode({"fish": secret})).status == 400
    for name in (secret, "../secret.csv", ".uploads/../../secret.csv"):
        page = ask(server, "/chapters/demographics", urlencode({"_kept.fish": name}))
        assert (page.status, "4321" in page.text) == (400, False)
    for path in ("/secret.csv", "/static/../store.py", "/static/%2e%2e/store.py", "/runs/%2e%2e/report.html"):
        assert ask(server, path).status in (403, 404)


def test_an_oversized_upload_is_refused_before_it_is_sent(server):
    before = folders.listing(server.folder)
    refusal = ask(server, "/", "", **{"Content-Length": str(MAX_UPLOAD_MB * 10**6 + 1)})
    assert (refusal.status, f"{MAX_UPLOAD_MB} MB" in refusal.text) == (413, True)
    assert folders.listing(server.folder) == before


def test_an_uploads_name_cannot_choose_its_place(tmp_path):
    store = Store(tmp_path)
    names = ["../../a.csv", "C:\\data\\a.csv", "..", "NUL.csv", "r.shp", "R.DBF"]
    kept = store.keep((name, b"") for name in names)
    assert [path.name for path in kept] == ["a.csv", "a.csv", "file", "_NUL.csv", "r.shp"]
    assert all(store.path(store.name(path)) == path for path in kept)


def test_a_run_that_dies_leaves_the_server_and_the_queue_going(server):
    first = ask(server, "/chapters/catch-release", "effort=77").getheader("Location")
    second = ask(server, "/chapters/catch-release", "effort=78").getheader("Location")
    assert "1 ahead" in ask(server, second).text
    time.sleep(1)
    for process in kernel_of(server):
        process.kill()
    page = outcome(server, first)
    assert "catch-release failed" in page
    assert 'value="77"' in page
    assert "Download the report" in outcome(server, second)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signal.")
def test_ctrl_c_leaves_no_process_and_no_token_behind(serve, tmp_path):
    with serve(tmp_path) as server:
        for _ in range(2):
            ask(server, "/chapters/management", "seed=2")
        kernels = kernel_of(server)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert not any(kernel.is_running() for kernel in kernels)
    assert folders.listing(tmp_path) == set()


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_a_form_has_every_parameter_and_gives_back_what_it_shows(server, chapter):
    model, page = chapters.parameters(chapter), ask(server, f"/chapters/{chapter}").text
    assert [name for name in model.model_fields if f' name="{name}"' not in page] == []
    texts = {name: as_text(value) for name, value in model().as_dict().items() if value is not None}
    assert model.checked(texts, chapter).changed() == {}
    store = Store(server.folder)
    values = store.example(chapter)
    assert Form.holding(chapter, values, store).checked() == model.checked(values, chapter)


def test_names_survive_a_form():
    values = {"reaches": {'Pond, "upper": 2.0': [1.0, 2.5], "null": [10.0, 100.05], "1.0": [0.0, 1.0]}}
    typed = {"reaches": as_text(values["reaches"])}
    assert chapters.parameters("telemetry").checked(typed, "telemetry").changed() == values
