"""A parameter's declaration, which is its type, unit, range and meaning, and the same in words."""

import re
from collections.abc import Iterator
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import Field
from pydantic.fields import FieldInfo

File = Annotated[str | list[str] | None, "file"]
"""The type of a parameter that names an input file, or several that are read as one."""

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_KINDS = {float: "a number", int: "a whole number", bool: "true or false", str: "text"}


def parameter(default: Any, meaning: str, *, unit: str = "", main: bool = False, **limits: Any) -> Any:
    """Declare a parameter. `ge`, `gt`, `le` and `lt` bound a number, or every number in a list or mapping.

    Other limits, such as `min_length`, are pydantic's. A form shows the few `main` parameters first.
    """
    bounds = {name: limits.pop(name) for name in _BOUNDS if name in limits}
    return Field(
        default, description=meaning, json_schema_extra={"unit": unit, "main": main, **bounds}, **limits
    )


def is_main(field: FieldInfo) -> bool:
    return bool(_extra(field).get("main"))


def choices(field: FieldInfo) -> list[str]:
    """Return the words that a parameter takes, if it takes only certain words."""
    literals = [option for option in alternatives(field.annotation) if get_origin(option) is Literal]
    return [choice for literal in literals for choice in get_args(literal)]


def unit(field: FieldInfo) -> str:
    return str(_extra(field).get("unit", ""))


def allowed(field: FieldInfo) -> str:
    """Return a parameter's type, range and unit in words, such as "a number from 1 to 50 (years)"."""
    return _type_and_range(field) + (f" ({unit(field)})" if unit(field) else "")


def described(field: FieldInfo) -> str:
    rule = allowed(field)
    return f"{field.description} {rule[0].upper()}{rule[1:]}."


def refusal(name: str, field: FieldInfo, value: Any) -> str:
    shown = f'"{value}"' if isinstance(value, str) else "an empty value" if value is None else str(value)
    shown = shown.replace("'", "") if isinstance(value, list | dict) else shown
    hint = ""
    if isinstance(value, list) and len(value) == 1 and "," in str(value[0]):
        shown, hint = f'"{value[0]}"', ' Put a list in brackets and quotes, as in "[1, 1.5, 2]".'
    elif isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]*\d,\d+|[\d.]+ ?%", value):
        hint = " Write numbers with a decimal point and no commas, and 5% as 0.05."
    return f"{name} must be {allowed(field)}, not {shown[:80]}.{hint}"


def out_of_range(field: FieldInfo, value: Any) -> bool:
    bounds = {name: limit for name, limit in _extra(field).items() if name in _BOUNDS}
    for leaf in leaves(value):
        try:
            number = float(leaf)
        except (TypeError, ValueError, OverflowError):
            continue
        if not all(getattr(number, f"__{name}__")(limit) for name, limit in bounds.items()):
            return True
    return False


def leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from leaves(item)
    else:
        yield value


def alternatives(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [option for part in get_args(annotation) for option in alternatives(part)]
    return [annotation]


def _type_and_range(field: FieldInfo) -> str:
    if "file" in field.metadata:
        return "a file"
    options = alternatives(field.annotation)
    kind = " or ".join(dict.fromkeys(_kind(option) for option in options if option is not NoneType))
    bounds = {name: f"{limit:,.10g}" for name, limit in _extra(field).items() if name in _BOUNDS}
    if str in options:  # Limits on the numbers within would read as limits on the text.
        return kind
    if bounds.keys() == {"ge", "le"}:
        return f"{kind} from {bounds['ge']} to {bounds['le']}"
    limits = " and ".join(f"{_BOUNDS[name]} {limit}" for name, limit in bounds.items())
    return f"{kind}, {limits}" if limits else kind


def _extra(field: FieldInfo) -> dict[str, Any]:
    return field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}


def _kind(annotation: Any) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return "one of " + ", ".join(map(str, parts))
    if origin in (list, tuple):
        items = {float: "numbers", int: "whole numbers", str: "texts", date: "dates"}.get(
            alternatives(parts[0])[0], "entries"
        )
        return f"a list of {items}"
    return _KINDS.get(annotation, "a mapping of names to values")
