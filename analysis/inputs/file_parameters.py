"""The reading parameters as they apply to one file, and how to tell the user what more to say."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from analysis.errors import InputError, suggest

from .kinds import KINDS, Kind, listed
from .parameters import ReadingParameters
from .units import find_unit, squash

_BY_COLUMN = ("columns", "units", "keep", "recode", "fill_down")
# cmd, PowerShell or bash would act on these even between double quotes, and a semicolon ends an entry.
_UNSAFE = re.compile(r'["“”„$`%!\\;]')


def typable(text: str) -> str:
    return _UNSAFE.sub("", text)


def folded(text: str) -> str:
    """Return a value as it is compared with the user's: without case, or what a suggestion cannot hold."""
    text = re.sub(r"(?<=\.\d{3})E0$|(?<=\d)\.0$", "", text)
    return re.sub(" ?, ?", ",", " ".join(typable(text).casefold().split()))


class FileParameters:
    """The reading parameters that apply to a file of this kind, read `beside` files of other kinds.

    `given` holds every entry of each parameter, by its key as typed. `served` gathers those that had effect.
    """

    def __init__(self, kind: str | Kind, run: ReadingParameters, beside: Iterable[str] = ()):
        if not isinstance(kind, Kind) and kind not in KINDS:
            raise InputError(f'There is no kind of file called "{kind}". {suggest(str(kind), KINDS)}')
        self.kind = kind if isinstance(kind, Kind) else KINDS[kind]
        self.name, self.beside = self.kind.name, list(beside)
        self.files = list(dict.fromkeys([self.name, *self.beside, *KINDS]))
        values = {name: getattr(run, name) for name in ReadingParameters.model_fields}
        self.given = {name: self._split(name, value) for name, value in values.items() if value}
        self.served: set[tuple[str, str]] = set()
        self._keys = {name: self._own_keys(name) for name in values}
        self.columns, self.units = self.entries("columns"), self.entries("units")
        self.date_order = self._choice("date_order", dmy="dayfirst", mdy="monthfirst", ymd="yearfirst")
        self.decimal = {"point": ".", "comma": ","}.get(self._choice("decimal", point=".", comma=","))
        self.blank_bad_cells = self._choice("bad_cells", refuse="refuse", blank="blank") == "blank"
        if not self.blank_bad_cells:
            self.serve("bad_cells")

    def entries(self, parameter: str) -> dict[str, str]:
        """Return what a parameter says about this file, by column."""
        return {column: self.given[parameter][key] for column, key in self._keys[parameter].items()}

    def get(self, parameter: str) -> str:
        """Return a parameter's one value for this file, or "" if it has none."""
        return self.entries(parameter).get("", "")

    def key(self, parameter: str, column: str) -> str:
        """Return the key, as typed, of a column's entry."""
        return self._keys[parameter][column]

    def serve(self, parameter: str, column: str = "") -> None:
        """Record that an entry had an effect, if the user gave it."""
        if column in self._keys[parameter]:
            self.served.add((parameter, self._keys[parameter][column]))

    def is_own(self, parameter: str, key: str) -> bool:
        """Whether no other file of the run could use an entry."""
        return not self.beside or (key.partition(".")[0] if parameter in _BY_COLUMN else key) == self.name

    def hint(self, parameter: str, value: str, *columns: str) -> str:
        """Return the ``-p`` that sets a parameter for this file, keeping what the parameter already says."""
        entries = dict(self.given.get(parameter, {}))
        for column in columns or [""]:
            key = ".".join(filter(None, [self.name if self.beside else "", typable(column)]))
            entries[key] = typable(value)
        return as_flag(parameter, "; ".join(written(parameter, *entry) for entry in entries.items()))

    def _split(self, parameter: str, value: Any) -> dict[str, str]:
        if parameter == "fill_down":
            return dict.fromkeys(listed(value.replace(";", ",")) if isinstance(value, str) else value, "")
        if isinstance(value, Mapping):
            entries: dict[str, str] = {}
            for key, item in value.items():
                if isinstance(item, Mapping):
                    entries |= {f"{key}.{code}": meaning for code, meaning in item.items()}
                else:
                    entries[key] = ",".join(item) if isinstance(item, list) else item.strip()
            return entries
        aimed = re.search(rf"\b({'|'.join(map(re.escape, self.files))})\s*=", value)
        if parameter not in _BY_COLUMN and not aimed:
            return {"": value.strip()}
        parts = [
            part
            for entry in value.split(";")
            for part in (re.split(r",(?=\s*[\w.]+\s*=)", entry) if re.search("=.*,", entry) else [entry])
            if part.strip()
        ]
        # A code such as "QTY=" may itself hold the sign.
        divide = str.rsplit if parameter == "recode" else str.split
        pairs = [divide(part, "=", 1) if "=" in part else ["", part] for part in parts]
        return {key.strip(): item.strip() for key, item in pairs}

    def _own_keys(self, parameter: str) -> dict[str, str]:
        """Return the keys of the entries that apply to this file, by their columns."""
        entries = self.given.get(parameter, {})
        if parameter not in _BY_COLUMN:
            for file in entries.keys() - {"", *self.files}:
                raise InputError(f'{parameter} names a file "{file}". {suggest(file, self.files)}')
            key = self.name if self.name in entries else ""
            return {"": key} if key in entries else {}
        found = {}
        # Entries aimed at this file come last, so that they win.
        for key in sorted(entries, key=lambda key: key.startswith(f"{self.name}.")):
            file, dot, name = key.partition(".")
            if dot and file not in self.files and parameter in ("columns", "units"):
                raise InputError(f'{parameter} names a file "{file}". {suggest(file, self.files)}')
            # In "fish.7=8", fish is the header and 7 the code.
            if not dot or file not in self.files or (parameter == "recode" and "." not in name):
                file, name = self.name, key
            if file != self.name:
                continue
            if parameter in ("columns", "units"):
                name = self._column(parameter, name, entries[key])
            elif not name or (parameter == "recode" and ("." not in name or entries[key] == "MEANING")):
                form = '"status.D=dead"' if parameter == "recode" else '"species=BKT,BNT"'
                entry = written(parameter, key, entries[key])
                raise InputError(f'{parameter}: "{entry}" is not like {form}.')
            if name:
                found[name] = key
        return found

    def _choice(self, parameter: str, **choices: str) -> str:
        given = self.get(parameter)
        for choice, other in choices.items():
            if given == other or squash(given) in (choice, squash(other) or choice):
                return choice
        if given:
            raise InputError(f'{parameter} must be one of {", ".join(choices)}, not "{given}".')
        return ""

    def _column(self, parameter: str, name: str, value: str) -> str:
        """Return the clean column that the user means, or "" if it is another file's."""
        columns = self.kind.columns
        elsewhere = [column for file in self.beside if file in KINDS for column in KINDS[file].columns]
        named = [
            column
            for column in (*columns, *elsewhere)
            if squash(name) in map(squash, [column.name, *listed(column.synonyms)])
            or (not name and parameter == "units" and column.required and find_unit(value, column.units))
        ]
        named.sort(key=lambda column: (column not in columns, column.name != name))
        if not named:
            raise InputError(
                f'{parameter}: "{name or value}" names no column of {self.name}. Write COLUMN=VALUE. '
                + suggest(name, [column.name for column in columns])
            )
        return named[0].name if named[0] in columns else ""


def as_flag(parameter: str, text: str) -> str:
    # Double quotes are the only ones that cmd, PowerShell and bash all understand.
    return f"-p {parameter} {text}" if re.fullmatch(r"\w[\w=/:+-]*", text) else f'-p {parameter} "{text}"'


def written(parameter: str, key: str, value: str) -> str:
    """Return one entry of a parameter as a user would type it."""
    return key if parameter == "fill_down" else f"{key}={value}" if key else value
