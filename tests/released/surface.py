"""What the package offers to a program."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import analysis
from analysis.cli.commands import app
from analysis.cli.fit import METHODS


def public():
    """Return everything that a package's `__init__.pyi` names."""
    stubs = sorted(Path(analysis.__file__).parent.glob("*/__init__.pyi"))
    packages = [import_module(f"analysis.{stub.parent.name}") for stub in stubs]
    return {f"{p.__name__}.{name}": getattr(p, name) for p in packages for name in p.__all__}


def interface():
    """Return every public function, command and method with its arguments, as in `interface.json`."""
    found = {f"troutbook {name}": [o for p in c.params for o in p.opts] for name, c in app.commands.items()}
    found |= {f"troutbook fit {name}": list(way.parameters.model_fields) for name, way in METHODS.items()}
    for name, member in public().items():
        # Objects come from functions and from `River.from_file`, so no constructor is promised.
        member = getattr(member, "from_file", member)
        found[name] = [] if inspect.isclass(member) else list(inspect.signature(member).parameters)
    return found


def _classes(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("analysis."):
        yield annotation
    for part in get_args(annotation):
        yield from _classes(part)


def _returned(member):
    function = getattr(member, "fget", None) or getattr(member, "func", member)
    return _classes(get_type_hints(function).get("return")) if inspect.isroutine(function) else ()


def objects():
    """Return each class that a public call returns: its attributes, and its methods with their arguments."""
    waiting = [kind for item in public().values() for kind in (*_classes(item), *_returned(item))]
    found = {}
    while waiting:
        kind = waiting.pop()
        if kind.__name__ in found:
            continue
        names = re.findall(r"self\.(\w+)[^=\n(]*=(?!=)", inspect.getsource(kind))
        if dataclasses.is_dataclass(kind):
            names = [field.name for field in dataclasses.fields(kind)]
        members = {name: [] for name in names if not name.startswith("_")}
        for name, member in inspect.getmembers(kind):
            if not name.startswith("_"):
                members[name] = (
                    list(inspect.signature(member).parameters)
                    if inspect.isroutine(member) and callable(member)
                    else []
                )
                waiting += _returned(member)
        found[kind.__name__] = dict(sorted(members.items()))
    return dict(sorted(found.items()))
