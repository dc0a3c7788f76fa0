"""Each `-p NAME VALUE` in a message becomes a button, so the page need not know what is doubted."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from hashlib import sha256
from typing import NamedTuple

from analysis.app.form import Form
from analysis.inputs.parameters import combined

_FLAG = r'-p (\w+) (?:"([^"]*)"|([\w=/:+-]+(?:\.[\w=/:+-]+)*))'
_TO_FILL = re.compile(r"\b(MEANING|HEADER|ZONE|FILE)\b")


class Blank(NamedTuple):
    """Something that only the user can say. Without `options`, it is typed."""

    name: str
    label: str
    options: list[str]


class Choice(NamedTuple):
    label: str
    action: str
    blanks: list[Blank]


class Doubt(NamedTuple):
    text: str
    choices: list[Choice]


def doubts(lines: Iterable[str], form: Form, options: Callable[[str, str], list[str]]) -> list[Doubt]:
    """`options` gives what may stand for a placeholder, in an entry that begins with some key."""
    found = []
    for line in dict.fromkeys(lines):
        choices: list[Choice] = []

        def offered(flags: re.Match[str], choices: list[Choice] = choices) -> str:
            pairs = [(name, quoted or plain) for name, quoted, plain in re.findall(_FLAG, flags[0])]
            if any(
                name not in form.model.model_fields or name in form.model.file_names() for name, _ in pairs
            ):
                return flags[0]
            choices.append(choice := _choice(combined(pairs), form, options))
            return f"“{choice.label}”"

        found.append(Doubt(re.sub(f"{_FLAG}(?: {_FLAG})*", offered, line), choices))
    return found


def _choice(values: dict[str, str], form: Form, options: Callable[[str, str], list[str]]) -> Choice:
    labels, blanks = [], []
    for name, value in values.items():
        said = form.texts.get(name, "").split("; ")
        entries = [entry for entry in value.split("; ") if entry not in said] or [value]
        for entry in filter(_TO_FILL.search, entries):
            key, word = entry.rpartition("=")[0], _TO_FILL.findall(entry)[0]
            blanks.append(Blank(_field(name, entry), key or name, options(word, key)))
        shown = "as chosen" if any(map(_TO_FILL.search, entries)) else "; ".join(entries)
        labels.append(f"{name.replace('_', ' ').capitalize()}: {shown}")
    return Choice(", ".join(labels), f"choose {json.dumps(values)}", blanks)


def _field(name: str, entry: str) -> str:
    return f"_blank.{sha256(f'{name} {entry}'.encode()).hexdigest()[:12]}"


def choose(form: Form, action: str, typed: Mapping[str, str]) -> None:
    """Put a choice into the form. It adds to what is there, but not for a blank that was left empty."""
    for name, value in json.loads(action.removeprefix("choose ")).items():
        entries = []
        for entry in value.split("; "):
            if filled := typed.get(_field(name, entry)):
                entries.append(filled.join(_TO_FILL.split(entry, maxsplit=1)[::2]))
            elif _field(name, entry) not in typed:
                entries.append(entry)
        said = form.texts.get(name, "")
        if "=" in value and not said.startswith("{"):
            entries[:0] = filter(lambda entry: "=" in entry, map(str.strip, said.split(";")))
        by_key = {entry.rpartition("=")[0] or entry: entry for entry in entries}
        form.texts[name] = "; ".join(by_key.values())
