"""Read users' YAML. Every value stays text until a parameter's type says what it is.

YAML's own guesses would turn the tag 007 into 7, the water No into False and 1e-5 into text.
"""

import codecs
import re
from pathlib import Path
from typing import Any

import yaml

from analysis.errors import InputError

MAX_BYTES = 2_000_000
MAX_DEPTH = 20
MAX_VALUES = 200_000


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f'"{key.value}" is given twice; keep one'
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {}
for _tag in ("bool", "int", "float", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.construct_scalar)  # type: ignore[type-var]
_Loader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("^(~|null|Null|NULL|)$"), [*"~nN", ""])
_Loader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile("^<<$"), ["<"])


def parse(text: str, source: str) -> Any:
    """Return the lists, mappings, texts and nulls in `text`. `source` names it in an error."""
    try:
        _check_size(text, source)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        if "escape" in str(error.problem) or "double-quoted" in str(error.context):
            remedy = "Close each quote, and put a Windows path in single quotes or none."
        elif "'\\t'" in str(error.problem):
            remedy = "Use spaces, not tabs."
        else:
            remedy = 'Write each setting as "name: value", and a list as [1, 2, 3].'
        raise InputError(f"{source}{line}: {error.problem}. {remedy}") from None
    except yaml.YAMLError:
        raise InputError(f"{source} is not YAML text. Save it as plain text in UTF-8.") from None


def _check_size(text: str, source: str) -> None:
    """Count nesting and values without building them, since an alias can repeat a list endlessly."""
    total = 0
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
            sizes[event.anchor] = MAX_VALUES
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = total - start
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_DEPTH:
            raise InputError(f"{source} is nested more than {MAX_DEPTH} levels deep. Check its brackets.")
        if total > MAX_VALUES:
            raise InputError(f"{source} holds more than {MAX_VALUES:,} values. Split it into smaller files.")


def read(path: Path) -> dict[str, Any]:
    """Return the `name: value` entries of a YAML file, however Notepad or PowerShell saved it."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check its name and folder.") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6} MB, too large for a parameter file.")
    entries = parse(_decode(raw, path), str(path))
    if not isinstance(entries, dict | None):
        raise InputError(
            f'{path} is not a parameter file, which has one "name: value" a line, with the space. '
            "Give a data file with -p, as in: -p fish survey.csv"
        )
    return entries or {}


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8-sig"
        # A comment in an old code page changes no value, so it is no reason to refuse the file.
        raw = re.sub(rb"(?m)^[ \t]*#[^\r\n]*", b"", raw)
    try:
        # Text pasted from an e-mail or a web page may hold no-break spaces.
        return re.sub(r"(?m)(^ *|:)\xa0+", lambda match: match[0].replace("\xa0", " "), raw.decode(encoding))
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from None
