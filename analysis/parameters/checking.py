"""Turn typed values or text into checked parameters, or refuse them with every fault found."""

from collections.abc import Mapping
from pathlib import Path
from types import NoneType
from typing import Any, Literal, Self, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from analysis.errors import InputError, suggest
from analysis.parameters import yaml_text
from analysis.parameters.declaring import alternatives, choices, leaves, out_of_range, refusal


class ParameterSet(BaseModel):
    """The parameters of a chapter or a method. A model validator that raises ValueError refuses a mixture."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        validate_default=True,
        defer_build=True,
    )

    @classmethod
    def checked(cls, values: Mapping[str, Any], owner: str, place: str = "") -> Self:
        """Return the parameters, in which files exist and have absolute paths.

        A refusal has a line for each fault. It names the chapter or method, `owner`, and the `place` that
        the values came from.
        """
        fields = cls.model_fields
        faults = [
            f'{owner} has no parameter "{name}". {suggest(name, fields)}'
            for name in values
            if name not in fields
        ]
        typed = {}
        for name in filter(fields.__contains__, values):
            field, read = fields[name], _existing if name in cls.file_names() else _from_text
            try:
                typed[name] = value = read(name, field, values[name])
                if _has_stray_truth(field, value) or out_of_range(field, value):
                    faults.append(refusal(name, field, typed.pop(name)))
            except InputError as error:
                faults.append(str(error))
        try:
            parameters = cls(**typed)
        except ValidationError as error:
            # A check across parameters means little once one of them has been set aside.
            faults += [_explain(cls, fault, typed) for fault in error.errors() if fault["loc"] or not faults]
        if faults:
            raise InputError("\n".join(f"{place}: " * bool(place) + fault for fault in dict.fromkeys(faults)))
        return parameters

    @classmethod
    def file_names(cls) -> list[str]:
        """Return the names of the parameters that are input files."""
        return [name for name, field in cls.model_fields.items() if "file" in field.metadata]

    @classmethod
    def relative_to(cls, folder: Path, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return a parameter file's values with its paths anchored at the file's own folder."""

        def anchored(given: Any) -> Any:
            if isinstance(given, list):
                return [anchored(item) for item in given]
            if not (isinstance(given, str) and given):
                return given
            path = folder / _expanded(given)
            # A parameter file written on Windows may be run anywhere.
            return str(path if _is_file(path) else folder / given.replace("\\", "/"))

        return {
            name: anchored(given) if name in cls.file_names() else given for name, given in values.items()
        }

    def files(self) -> dict[str, list[Path]]:
        """Return the paths of each file parameter that is set."""
        given = {name: getattr(self, name) for name in self.file_names()}
        return {name: list(map(Path, leaves(value))) for name, value in given.items() if value}

    def as_dict(self) -> dict[str, Any]:
        """Return plain values, with the class's own parameters before those that it inherits."""
        values = self.model_dump(mode="json")
        return {name: values[name] for name in type(self).__annotations__ if name in values} | values

    def changed(self) -> dict[str, Any]:
        """Return the values that are not the defaults, which are the paper's."""
        defaults = type(self)().as_dict()
        return {name: value for name, value in self.as_dict().items() if value != defaults[name]}


def _existing(name: str, field: FieldInfo, value: Any) -> str | list[str] | None:
    """Return the absolute path of a file, or of each in a list."""
    if isinstance(value, str) and value.startswith("[") and not _is_file(Path(value)):
        value = yaml_text.parse(value, name) if value.endswith("]") else value
    if value in (None, "", []):
        return None
    found = []
    for given in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(given, str | Path):
            raise InputError(refusal(name, field, value))
        if _is_file(path := _expanded(given)):
            found.append(str(path.resolve()))
        elif not str(path).isprintable():
            raise InputError(f"{name}: in double quotes, \\t or \\n in a path is a code. Use single quotes.")
        else:
            raise InputError(f'{name}: there is no file "{path}". Check its name and folder.')
    if len(set(found)) < len(found):
        raise InputError(f"{name}: a file is listed twice. List each once.")
    return found if len(found) > 1 else found[0]


def _expanded(given: str | Path) -> Path:
    """Only "~/" is the home folder. Excel's lock files, for one, start with "~$"."""
    path = Path(given)
    return path.expanduser() if path.parts[:1] == ("~",) else path


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _from_text(name: str, field: FieldInfo, value: Any) -> Any:
    """Read text from the command line or papermill as YAML, unless the parameter is itself text."""
    options = alternatives(field.annotation)
    origins = {get_origin(option) or option for option in options} - {NoneType}
    if isinstance(value, str):
        if value.strip().lower() in choices(field):
            return value.strip().lower()
        bracketed = value.lstrip().startswith(("[", "{")) and origins & {list, tuple, dict}
        if bracketed or not origins & {str, Literal}:
            value = yaml_text.parse(value, name) if value.strip() else None
    if origins <= {list, tuple} and isinstance(value, str | int | float):
        return [value]
    return value


def _has_stray_truth(field: FieldInfo, value: Any) -> bool:
    """Python and pydantic would both take True for the number 1."""
    return "bool" not in str(field.annotation) and any(isinstance(leaf, bool) for leaf in leaves(value))


def _explain(model: type[ParameterSet], fault: Any, values: Mapping[str, Any]) -> str:
    if fault["type"] == "value_error":
        return ": ".join([*map(str, fault["loc"][:1]), str(fault["ctx"]["error"])])
    name = fault["loc"][0]
    field = model.model_fields[name]
    if fault["type"] in ("too_short", "too_long", "missing", "extra_forbidden"):
        return f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].replace(' after validation', '')}."
    return refusal(name, field, values.get(name))
