"""The pages: start, a chapter's form, a run, and the book."""

import asyncio
import itertools
import re
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from tornado import web

from analysis import chapters
from analysis.app import reading
from analysis.app.form import Form, as_text, command
from analysis.app.guard import MAX_UPLOAD_MB, Guarded, Refusal, too_large
from analysis.app.jobs import Queue
from analysis.app.store import Run, Store
from analysis.compendium import book, front_page, run
from analysis.parameters import files
from analysis.present.words import number


def _unit(ending: re.Match[str]) -> str:
    return f" ({ending[1].replace('2', '²').replace('c', '°C')})"


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("analysis.app"), autoescape=True, undefined=jinja2.StrictUndefined
)
_TEMPLATES.globals |= {"titles": chapters.PLAIN_TITLES, "most_mb": MAX_UPLOAD_MB, "too_large": too_large()}
_TEMPLATES.globals["question"] = front_page.question
_TEMPLATES.filters |= {
    "typed": as_text,
    "label": lambda name: re.sub(" (mm|m|km|g|ha|m2|c)$", _unit, name.replace("_", " ").capitalize()),
    "shown": lambda value: number(value) if type(value) in (int, float) else as_text(value) or "–",
}


async def _aside(work: Callable[..., Any], *arguments: Any) -> Any:
    """Do slow work while the server goes on answering. Unlike a pool's, the thread does not delay Ctrl+C."""
    outcome: Future = Future()

    def attempt() -> None:
        outcome.set_running_or_notify_cancel()
        try:
            outcome.set_result(work(*arguments))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return await asyncio.wrap_future(outcome)


class Page(Guarded):
    def initialize(self) -> None:
        self.store: Store = self.settings["store"]
        self.queue: Queue = self.settings["queue"]

    def show(self, template: str, **values: Any) -> None:
        self.finish(_TEMPLATES.get_template(template).render(values, name_of=self.store.name))

    def uploaded(self, field: str) -> list[Path]:
        given = [(file.filename, file.body) for file in self.request.files.get(field, [])]
        return self.store.keep(given) if given else []

    async def show_form(self, form: Form) -> None:
        earlier = self.store.run(form.earlier)
        read = await _aside(reading.look, form, earlier.doubts() if earlier else [])
        self.show("form.html", form=form, fields=form.fields(), read=read)

    def finished(self, name: str) -> Run:
        if found := self.store.run(name):
            return found
        raise Refusal(404, "There is no such run. One that was not finished is lost when troutbook stops.")


class Start(Page):
    def get(self) -> None:
        self.show("start.html", runs=self.store.runs(), unfinished=self.queue.unfinished())

    async def post(self) -> None:
        self.parse_body()
        self.show("file.html", offers=await _aside(reading.offers, self.uploaded("file")))


class Chapter(Page):
    def blank(self, chapter: str) -> Form:
        if chapter not in chapters.CHAPTERS:
            raise Refusal(404, "There is no such chapter.")
        form = Form(chapter, earlier=self.get_argument("_earlier", ""))
        for name in form.model.file_names():
            if any(self.get_arguments(name)):
                raise Refusal(400, "The page takes uploaded files, never a path. Choose the file instead.")
            kept = [self.store.path(given) for given in self.get_arguments(f"_kept.{name}")]
            if not all(kept):
                form.faults[name] = ["That upload is no longer here. Choose the file again."]
            elif paths := self.uploaded(name) or [path for path in kept if path]:
                form.files[name] = paths
        return form

    async def get(self, chapter: str) -> None:
        form = self.blank(chapter)
        if name := self.get_argument("from", ""):
            earlier = self.finished(name)
            form = Form.holding(
                chapter, form.model.relative_to(earlier.folder, earlier.changed), self.store, name
            )
        elif self.get_argument("example", ""):
            form = Form.holding(chapter, await _aside(self.store.example, chapter), self.store)
        await self.show_form(form)

    async def post(self, chapter: str) -> None:
        self.parse_body()
        form, action = self.blank(chapter), self.get_argument("_do", "")
        typed = {name: self.get_argument(name) for name in self.request.arguments}
        form.texts = {name: typed[name] for name in form.model.model_fields if name in typed}
        form.texts = {name: text for name, text in form.texts.items() if name not in form.model.file_names()}
        reading.apply(form, typed, action)
        if action or form.faults or not (parameters := form.checked()):
            self.set_status(200 if action else 400)
            await self.show_form(form)
            return
        names = (f"{chapter}-{count}" for count in itertools.count(1))
        name = next(n for n in names if n not in self.queue.jobs and not (self.store.folder / n).exists())
        self.queue.add(name, partial(run.run, chapter, parameters, self.store.folder / name), form)
        self.redirect(f"/runs/{name}?{urlencode({'with': form.earlier})}".removesuffix("?with="), status=303)


class Result(Page):
    async def get(self, name: str) -> None:
        job = self.queue.jobs.get(name)
        if job and not job.future.done():
            ahead = self.queue.unfinished().index(name) if name in self.queue.unfinished() else 0
            self.show("waiting.html", name=name, job=job, ahead=ahead)
        elif "X-Progress-Only" in self.request.headers:
            self.finish()
        elif job and job.fault and job.form and not self.store.run(name):
            job.form.faults = {}
            job.form.refuse(job.fault)
            await self.show_form(job.form)
        elif job and not job.form and job.fault:
            self.show("base.html", message=job.fault)
        elif job and not job.form:
            self.redirect("/book/")
        else:
            self.show_run(name)

    def show_run(self, name: str) -> None:
        found = self.finished(name)
        others = [other for other in self.store.runs() if other.chapter == found.chapter and other != found]
        other = next((other for other in others if other.folder.name == self.get_argument("with", "")), None)
        self.show("run.html", run=found, others=others, other=other, command=command(found))

    async def post(self, name: str) -> None:
        """Cancel."""
        if name in self.queue.jobs:
            await _aside(self.queue.cancel, name)
        self.redirect(f"/runs/{quote(name)}", status=303)


class Download(Page):
    # A folder may have come from anyone, so its report runs apart from these pages.
    policy = "sandbox allow-scripts allow-popups; default-src 'unsafe-inline' data:; frame-ancestors 'self'"

    async def get(self, name: str, file: str) -> None:
        found = self.finished(name)
        if file == "run.zip":
            self.set_header("Content-Type", "application/zip")
            content = await _aside(found.zipped)
        elif (path := found.folder / file).is_file() and not path.is_symlink():
            content = path.read_bytes()
        else:
            raise Refusal(404, "This run's report has been removed.")
        if file == "run.zip" or self.get_argument("download", ""):
            self.set_header(
                "Content-Disposition", f"attachment; filename*=UTF-8''{quote(name)}{Path(file).suffix}"
            )
        self.finish(content)


class Files(Guarded, web.StaticFileHandler):
    def get_content_type(self) -> str:
        # The Windows registry often calls these plain text, which a browser will not run.
        known = {".js": "text/javascript", ".css": "text/css"}
        return known.get(Path(self.absolute_path or "").suffix) or super().get_content_type()

    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        if not Path(absolute_path).resolve().is_relative_to(Path(root).resolve()):
            raise web.HTTPError(404)
        return super().validate_absolute_path(root, absolute_path)


class Book(Files):
    policy = "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'self'"

    async def get(self, path: str, include_body: bool = True) -> None:
        store, queue = self.settings["store"], self.settings["queue"]
        if "book" not in queue.unfinished() and (store.book / "html" / "index.html").is_file():
            await super().get(path, include_body)
            return

        def build(progress: Callable[[float], None]) -> None:
            steps = itertools.count(1)
            book.build(
                files.for_book(None), store.book, lambda _: progress(next(steps) / book.STEPS), forms=True
            )

        if "book" not in queue.unfinished():
            queue.add("book", build)
        self.redirect("/runs/book")


class Missing(Page):
    def get(self) -> None:
        raise web.HTTPError(404)


def routes(store: Store) -> list[Any]:
    return [
        ("/", Start),
        ("/chapters/([^/]+)", Chapter),
        ("/runs/([^/]+)", Result),
        (r"/runs/([^/]+)/(report\.html|run\.zip)", Download),
        ("/book/(.*)", Book, {"path": str(store.book / "html"), "default_filename": "index.html"}),
        (r"/static/(troutbook\.css)", Files, {"path": str(chapters.ROOT / "book" / "_static")}),
        ("/static/(.*)", Files, {"path": str(Path(__file__).parent / "static")}),
        (".*", Missing),
    ]
