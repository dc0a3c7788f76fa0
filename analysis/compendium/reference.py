"""The manual's reference pages, written as Markdown from the code that they describe."""

import dataclasses
import inspect
import json
import re
import textwrap
from importlib import import_module
from typing import Any

from analysis import chapters
from analysis.compendium.sweep import MAX_RUNS
from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import ParameterSet, yaml_text
from analysis.parameters.declaring import described


def parameters() -> str:
    sections = [
        f"## {title}\n\n`troutbook run {chapter}`\n\n"
        + parameter_table(chapters.parameters(chapter), ReadingParameters)
        for chapter, title in chapters.CHAPTERS.items()
    ]
    reading = "These apply to `read`, `fit` and every chapter that reads a file."
    return "\n\n".join([*sections, f"## Reading files\n\n{reading}\n\n{parameter_table(ReadingParameters)}"])


def limits() -> str:
    return (
        f"A parameter file may hold {yaml_text.MAX_BYTES // 10**6} MB and {yaml_text.MAX_VALUES:,} values, "
        f"nested {yaml_text.MAX_DEPTH} levels deep. A sweep may have {MAX_RUNS:,} runs."
    )


def api() -> str:
    sections = []
    for name in [*map(chapters.package, chapters.CHAPTERS), "estimators", "inputs"]:
        package = import_module(f"analysis.{name}")
        sections.append(f"## analysis.{name}\n\n{_markdown(package)}")
        members = {public: getattr(package, public) for public in package.__all__}
        for public, member in sorted(members.items(), key=lambda item: inspect.isclass(item[1])):
            if member.__module__.startswith(package.__name__):
                sections.append(f"### {public}\n\n{_documented(public, member)}")
    return "\n\n".join(sections)


def parameter_table(model: type[ParameterSet], without: type[ParameterSet] = ParameterSet) -> str:
    fields = {name: field for name, field in model.model_fields.items() if name not in without.model_fields}
    rows = ["| Parameter | Meaning | Default |", "|---|---|---|"] if fields else []
    for name, field in fields.items():
        default = json.dumps(field.default, ensure_ascii=False)
        shown = "none" if default in ("null", "{}", "[]") else re.sub(r'"|\.0\b', "", default)
        rows.append(f"| `{name}` | {described(field)} | {shown} |")
    return "\n".join(rows)


def _documented(name: str, member: Any) -> str:
    if inspect.isclass(member):
        return _object(member)
    text = f"```python\n{_signature(name, member)}\n```\n\n{_markdown(member)}"
    result = inspect.signature(member, eval_str=True).return_annotation
    package = import_module(member.__module__.rpartition(".")[0])
    if (
        isinstance(result, type)
        and dataclasses.is_dataclass(result)
        and result.__name__ not in package.__all__
    ):
        text += f"\n\n```{{dropdown}} What it returns\n\n{_object(result)}\n```"
    return text


def _object(kind: Any) -> str:
    parts = [_markdown(kind)]
    if dataclasses.is_dataclass(kind) and "Attributes" not in parts[0]:
        names = [f"`{field.name}`" for field in dataclasses.fields(kind) if not field.name.startswith("_")]
        parts.append(f"Attributes: {', '.join(names)}.")
    for public, bound in inspect.getmembers(kind):
        attribute = inspect.getattr_static(kind, public)
        if not public.startswith("_") and hasattr(type(attribute), "__get__") and inspect.getdoc(bound):
            call = _signature(public, bound, width=1000) if callable(bound) else public
            parts.append(f"**`.{call}`** {_markdown(bound)}")
    return "\n\n".join(parts)


def _signature(name: str, function: Any, width: int = 84) -> str:
    arguments = [
        p.replace(annotation=p.empty)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return textwrap.fill(f"{name}{inspect.Signature(arguments)}", width, subsequent_indent="    ")


def _markdown(member: Any) -> str:
    """Turn a numpy-style docstring into Markdown."""
    text = re.sub(r"^(.+)\n-{3,}$", r"*\1*\n", inspect.getdoc(member) or "", flags=re.MULTILINE)
    text = re.sub(r"^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", text, flags=re.MULTILINE)
    return re.sub(r"^([\w*, ]+)\n    (?=\S)", r"- `\1`: ", text, flags=re.MULTILINE)
