"""Parameter files: read and check them, and write them with their meanings as comments."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from analysis import chapters
from analysis.errors import InputError, suggest
from analysis.parameters import yaml_text
from analysis.parameters.checking import ParameterSet
from analysis.parameters.declaring import described


def section(entries: Any, place: str) -> dict[str, Any]:
    if not isinstance(entries, dict | None):
        raise InputError(f'{place} must hold parameters, one "name: value" a line, indented beneath it.')
    return entries or {}


def for_run(chapter: str, file: Path | None, typed: dict[str, str]) -> ParameterSet:
    """Return one run's parameters, in which the command line overrides the file."""
    model = chapters.parameters(chapter)
    if file is None:
        return model.checked(typed, chapter)
    values = model.relative_to(file.parent, yaml_text.read(file))
    return model.checked(values | typed, chapter, f"{file} with -p" if typed else str(file))


def for_book(file: Path | None) -> dict[str, ParameterSet]:
    """Return every chapter's parameters, from a file of chapter names and their parameters."""
    entries, folder = (yaml_text.read(file), file.parent) if file else ({}, Path())
    for chapter in entries.keys() - chapters.CHAPTERS.keys():
        raise InputError(f'{file}: There is no chapter "{chapter}". {suggest(chapter, chapters.CHAPTERS)}')
    checked = {}
    for chapter in chapters.CHAPTERS:
        model, place = chapters.parameters(chapter), f"{file}, {chapter}"
        values = model.relative_to(folder, section(entries.get(chapter), place))
        checked[chapter] = model.checked(values, chapter, place)
    return checked


def as_yaml(chapter: str, values: Mapping[str, Any]) -> str:
    """Return a parameter file in which each value follows its meaning, unit and range."""
    fields = chapters.parameters(chapter).model_fields
    blocks = [f"# Use with: troutbook run {chapter} -f params.yml\n"]
    for name, value in values.items():
        comment = textwrap.wrap(described(fields[name]), 98)
        style = None if isinstance(value, list | dict) else False
        entry = yaml.safe_dump({name: value}, default_flow_style=style, allow_unicode=True, sort_keys=False)
        blocks.append("".join(f"# {line}\n" for line in comment) + entry)
    return "\n".join(blocks)
