import re
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest


@contextmanager
def serving(folder):
    command = [sys.executable, "-m", "analysis", "open", str(folder), "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            address = re.search(r"(http://127.0.0.1:(\d+))/\?token=(\S+)", process.stdout.readline())
            url, root, port, token = address[0], *address.groups()
            yield SimpleNamespace(
                url=url, root=root, port=int(port), token=token, folder=folder, process=process
            )
        finally:
            process.terminate()
            assert "Traceback" not in process.communicate(timeout=60)[1]


@pytest.fixture
def serve():
    return serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served") / "Mes rivières") as started:
        yield started
