"""What the user said about one file, and how to tell them what more to say."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from analysis.errors import InputError, suggest

from .kinds import KINDS, Kind, listed
from .parameters import ReadingParameters
from .units import find_unit, squash

_BY_COLUMN = ("columns", "units")


class FileParameters:
    """The reading parameters that apply to a file of this kind, read `beside` files of other kinds."""

    def __init__(self, kind: str | Kind, run: ReadingParameters, beside: Iterable[str] = ()):
        if not isinstance(kind, Kind) and kind not in KINDS:
            raise InputError(f'There is no kind of file called "{kind}". {suggest(str(kind), KINDS)}')
        self.kind = kind if isinstance(kind, Kind) else KINDS[kind]
        self.name, self.beside = self.kind.name, list(beside)
        self.files = list(dict.fromkeys([self.name, *self.beside, *KINDS]))
        values = {name: getattr(run, name) for name in ReadingParameters.model_fields}
        self.given = {name: self._entries(name, value) for name, value in values.items() if value}
        self.columns, self.units = (self._by_column(parameter) for parameter in _BY_COLUMN)
        self.date_order = self._choice("date_order", dmy="dayfirst", mdy="monthfirst", ymd="yearfirst")
        self.decimal = {"point": ".", "comma": ","}.get(self._choice("decimal", point=".", comma=","))

    def get(self, parameter: str) -> str:
        """Return an parameter's value for this file, or "" if it has none."""
        entries = self.given.get(parameter, {})
        for file in entries.keys() - {"", *self.files}:
            raise InputError(f'{parameter} names a file "{file}". {suggest(file, [self.name, *self.beside])}')
        return entries.get(self.name, entries.get("", ""))

    def hint(self, parameter: str, value: str, column: str = "") -> str:
        """Return the ``-p`` that sets an parameter for this file, keeping what the parameter already says."""
        key = ".".join(filter(None, [self.name if self.beside else "", column]))
        entries = {**self.given.get(parameter, {}), key: value}
        text = "; ".join(f"{key}={value}" if key else value for key, value in entries.items())
        # Double quotes are the only ones that cmd, PowerShell and bash all understand.
        plain = re.fullmatch(r"\w[\w=/:+-]*", text)
        return f"-p {parameter} {text}" if plain else f'-p {parameter} "{text}"'

    def _entries(self, parameter: str, value: Any) -> dict[str, str]:
        if isinstance(value, Mapping):
            return {str(key): str(item).strip() for key, item in value.items()}
        if parameter not in _BY_COLUMN and not re.search(
            rf"\b({'|'.join(map(re.escape, self.files))})\s*=", str(value)
        ):
            return {"": str(value).strip()}
        parts = [part for part in re.split(r";|,(?=\s*[\w.]+\s*=)", str(value)) if part.strip()]
        pairs = [part.split("=", 1) if "=" in part else ["", part] for part in parts]
        return {key.strip(): item.strip() for key, item in pairs}

    def _choice(self, parameter: str, **choices: str) -> str:
        given = self.get(parameter)
        for choice, other in choices.items():
            if given == other or squash(given) in (choice, squash(other) or choice):
                return choice
        if given:
            raise InputError(f'{parameter} must be one of {", ".join(choices)}, not "{given}".')
        return ""

    def _by_column(self, parameter: str) -> dict[str, str]:
        found = {}
        columns = self.kind.columns
        elsewhere = [column for file in self.beside if file in KINDS for column in KINDS[file].columns]
        # Entries aimed at this file come last, so that they win.
        for key, value in sorted(self.given.get(parameter, {}).items(), key=lambda entry: "." in entry[0]):
            file, _, name = key.rpartition(".")
            if file and file not in self.files:
                raise InputError(f'{parameter} names a file "{file}". {suggest(file, self.files)}')
            if file not in ("", self.name):
                continue
            named = [
                column
                for column in (*columns, *elsewhere)
                if squash(name) in map(squash, [column.name, *listed(column.synonyms)])
                or (not name and parameter == "units" and column.required and find_unit(value, column.units))
            ]
            named.sort(key=lambda column: (column not in columns, column.name != name))
            if not named:
                raise InputError(
                    f'{parameter}: "{key or value}" names no column of {self.kind.name}. Write COLUMN=VALUE. '
                    + suggest(name, [column.name for column in columns])
                )
            if named[0] in columns:
                found[named[0].name] = value
        return found
