"""The server's own folder: uploads, runs and the book. No name from a browser reaches outside it."""

import html
import io
import json
import re
import shutil
import tempfile
import time
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from pathlib import Path, PureWindowsPath
from typing import Any

from analysis import chapters
from analysis.compendium import example, folders
from analysis.compendium.run import SHAPEFILE_PARTS
from analysis.errors import InputError
from analysis.parameters import yaml_text

UPLOAD_DAYS = 7
"""Each run keeps its own copy of its files, so an upload is needed only while its form is open."""


@dataclass(frozen=True)
class Run:
    folder: Path
    chapter: str
    parameters: dict[str, Any]
    results: dict[str, Any]
    finished: datetime

    @property
    def changed(self) -> dict[str, Any]:
        defaults = chapters.parameters(self.chapter)().as_dict()
        return {name: value for name, value in self.parameters.items() if value != defaults.get(name, value)}

    def doubts(self) -> list[str]:
        """Return the warnings in the report's opening answer."""
        with suppress(OSError, ValueError):
            answer = re.search(r' answer">.*?</div>', (self.folder / "report.html").read_text("utf-8"), re.S)
            items = re.findall("<li>(.*?)</li>", answer[0] if answer else "", re.S)
            return [html.unescape(re.sub("<[^>]*>", "", item)) for item in items]
        return []

    def zipped(self) -> bytes:
        with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as opened:
            for name in [*folders.owned(self.folder, "run"), folders.MANIFEST]:
                if (path := self.folder / name).is_file() and path.resolve().is_relative_to(self.folder):
                    opened.write(path, f"{self.folder.name}/{name}")
        return archive.getvalue()


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.uploads = self.folder / ".uploads"
        self.book = self.folder / f"book-{version('troutbook')}"
        try:
            self.uploads.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder} cannot be written ({error.strerror}). Name another folder.") from None
        for upload in self.uploads.glob("upload-*"):
            if upload.stat().st_mtime < time.time() - UPLOAD_DAYS * 86_400:
                shutil.rmtree(upload, ignore_errors=True)

    def keep(self, files: Iterable[tuple[str, bytes]]) -> list[Path]:
        """Save uploads side by side, and return them without the lesser parts of a shapefile."""
        folder, kept = self._new_upload(), []
        for given, content in files:
            name = (
                re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(given).name)[-100:].strip(". ") or "file"
            )
            name = re.sub(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", "_", name)
            if (folder / name).exists():
                folder = self._new_upload()
            kept.append(folder / name)
            kept[-1].write_bytes(content)
        shapes = {path.stem.casefold() for path in kept if path.suffix.lower() == ".shp"}
        return [p for p in kept if not (p.suffix.lower() in SHAPEFILE_PARTS and p.stem.casefold() in shapes)]

    def example(self, chapter: str) -> dict[str, Any]:
        """Return the values of a chapter's example, with its files as uploads."""
        file = example.write(chapter, self._new_upload())[-1]
        return chapters.parameters(chapter).relative_to(file.parent, yaml_text.read(file))

    def _new_upload(self) -> Path:
        return Path(tempfile.mkdtemp(prefix="upload-", dir=self.uploads))

    def name(self, path: str | Path) -> str:
        """Return what a page calls an upload or a run's input, or "" for any other file."""
        with suppress(ValueError, OSError):
            name = Path(path).resolve().relative_to(self.folder)
            if Path(path).is_file() and (
                name.parts[0] == self.uploads.name or name.parts[1:2] == ("inputs",)
            ):
                return name.as_posix()
        return ""

    def path(self, name: str) -> Path | None:
        """Return the file that `name` gave a name to, if it is still there."""
        if PureWindowsPath(name).anchor or self.name(self.folder / name) != name:
            return None
        return self.folder / name if name else None

    def run(self, name: str) -> Run | None:
        """Return the finished run in a subfolder, whether a page or the command line wrote it."""
        folder = self.folder / name
        with suppress(OSError, ValueError, KeyError, TypeError):
            if not re.search(r"[/\\:]", name) and folder.resolve().parent == self.folder:
                record, results = (
                    folder / "provenance.json",
                    json.loads((folder / "results.json").read_bytes()),
                )
                made, finished = (
                    json.loads(record.read_bytes()),
                    datetime.fromtimestamp(record.stat().st_mtime),
                )
                chapters.package(made["chapter"])
                return Run(
                    folder.resolve(), made["chapter"], dict(made["parameters"]), dict(results), finished
                )
        return None

    def runs(self) -> list[Run]:
        found = filter(None, (self.run(path.name) for path in self.folder.iterdir()))
        return sorted(found, key=lambda run: run.finished, reverse=True)
