"""A chapter's form, generated from its declared parameters. What is typed stays text until checked."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import NoneType
from typing import Any, NamedTuple

from analysis import chapters
from analysis.app.store import Run, Store
from analysis.errors import InputError
from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import ParameterSet, declaring


class Field(NamedTuple):
    name: str
    meaning: str
    allowed: str
    choices: list[str]
    text: str
    faults: list[str]
    group: str


@dataclass
class Form:
    """`texts` and `files` are by parameter, and so are `faults`, with "" for those of the whole form."""

    chapter: str
    texts: dict[str, str] = field(default_factory=dict)
    files: dict[str, list[Path]] = field(default_factory=dict)
    faults: dict[str, list[str]] = field(default_factory=dict)
    earlier: str = ""

    @property
    def model(self) -> Any:
        return chapters.parameters(self.chapter)

    @classmethod
    def holding(cls, chapter: str, values: Mapping[str, Any], store: Store, earlier: str = "") -> "Form":
        form = cls(chapter, earlier=earlier)
        for name, value in values.items():
            if name not in form.model.file_names():
                form.texts[name] = as_text(value)
            elif value and all(map(store.name, declaring.leaves(value))):
                form.files[name] = list(map(Path, declaring.leaves(value)))
            elif value:
                form.faults[name] = ["That run kept no copy of this file. Choose it again."]
        return form

    def given(self) -> dict[str, str]:
        """Return what was typed, without what is only the default."""
        defaults = self.model().as_dict()
        return {n: text for n, text in self.texts.items() if n in defaults and text != as_text(defaults[n])}

    def checked(self) -> ParameterSet | None:
        """Return the parameters, or put each fault beside its field."""
        try:
            return self.model.checked(self.given() | self.files, self.chapter)
        except InputError as error:
            self.refuse(str(error))
        return None

    def refuse(self, message: str) -> None:
        for line in message.splitlines():
            first = re.match(r"\w*", line)
            name = first[0] if first and first[0] in self.model.model_fields else ""
            self.faults.setdefault(name, []).append(line)

    def fields(self) -> list[Field]:
        fields = []
        for name, default in self.model().as_dict().items():
            declared = self.model.model_fields[name]
            kinds = set(declaring.alternatives(declared.annotation))
            choices = ["true", "false"] if kinds - {NoneType} == {bool} else declaring.choices(declared)
            text = self.texts.get(name, as_text(default))
            if choices:
                choices = list(dict.fromkeys([""] * (NoneType in kinds) + [*map(str, choices), text]))
            groups = {
                "file": name in self.model.file_names(),
                "reading": name in ReadingParameters.model_fields,
                "main": declaring.is_main(declared),
            }
            group = next(filter(groups.get, groups), "other")
            allowed, faults = declaring.allowed(declared), self.faults.get(name, [])
            fields.append(Field(name, declared.description, allowed, choices, text, faults, group))
        return fields


def as_text(value: Any) -> str:
    """Return a value as it would be typed after -p."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list | dict):
        return re.sub(
            r'"((?!null")[\w.-]+(?: [\w.-]+)*)"|("(?:[^"\\]|\\.)*")|(?<=\d)\.0\b', _bare, _json(value)
        )
    return _json(value).removesuffix(".0")


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _bare(match: re.Match[str]) -> str:
    return match[1] or match[2] or ""


def command(run: Run) -> str:
    """Return the command that does the same: with -p, unless a shell could mistake a value."""
    folder = Path(os.path.relpath(run.folder)) if run.folder.is_relative_to(Path.cwd()) else run.folder
    model, words = chapters.parameters(run.chapter), []
    for name, value in run.changed.items():
        if name in model.file_names():
            paths = [(folder / path).as_posix() for path in declaring.leaves(value)]
            value = paths[0] if len(paths) == 1 else paths
        words += ["-p", name, as_text(value)]
    if not all(re.fullmatch(r"[\w .,:;=/+()\[\]{}#?*'-]*", word) for word in words):
        words = ["-f", (folder / "params.yml").as_posix()]
    quoted = [word if re.fullmatch(r"[\w./-]+", word) else f'"{word}"' for word in words]
    return " ".join(["troutbook run", run.chapter, *quoted])
