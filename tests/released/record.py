"""Write the record of the installed version, which test_released.py then holds every later one to."""

import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from surface import interface, objects

from analysis import chapters

RELEASE = Path(__file__).parent / version("troutbook")


def troutbook(*arguments):
    command = [sys.executable, "-m", "analysis", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def write(name, record):
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (RELEASE / name).write_text(f"{{\n{lines}\n}}\n", encoding="utf-8", newline="\n")


def columns(path):
    return list(json.loads(path.read_bytes()) if path.suffix == ".json" else pd.read_csv(path))


RELEASE.mkdir()
write("interface.json", interface())
write("objects.json", objects())
derived = {chapter: chapters.ROOT / "data" / "derived" / chapter for chapter in chapters.CHAPTERS}
write("outputs.json", {c: {p.name: columns(p) for p in sorted(d.iterdir())} for c, d in derived.items()})
for chapter in chapters.CHAPTERS:
    (RELEASE / f"{chapter}.yml").write_bytes(troutbook("params", chapter))
    with tempfile.TemporaryDirectory() as scratch:
        run, stored = Path(scratch, "run"), RELEASE / "runs" / chapter
        troutbook("example", chapter, scratch)
        troutbook("run", chapter, "-f", Path(scratch, "params.yml"), "-o", run)
        shutil.move(run / ".troutbook.json", RELEASE / "manifest.json")
        shutil.copytree(run, stored, ignore=shutil.ignore_patterns("figures", "report.html", "*.ipynb"))
    for table in stored.glob("tables/*.csv"):
        table.write_bytes(b"".join(table.read_bytes().splitlines(keepends=True)[:13]))
