"""Which fish belong together: waters and species by name, and lengths that were measured alike."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError, suggest

from .file_parameters import as_flag, typable

if TYPE_CHECKING:
    from analysis.inputs import Reading

UNNAMED = {"waterbody": "Unnamed water", "species": "Unnamed species"}


def one_of(key: str, name: str | None, known: Sequence[str]) -> str:
    """Return the known name that was asked for, in any case, or the only one if none was asked for."""
    from analysis.estimators.results import listed

    names = {option.casefold(): option for option in known}
    if name is None:
        if len(names) > 1:
            hints = " or ".join(as_flag(key, typable(option)) for option in list(names.values())[:20])
            raise InputError(
                f"There is more than one {key}: {listed(list(names.values()), 20)}. Set {key}, with {hints}."
            )
        return known[0]
    name = str(name).strip()
    names = {typable(option).casefold(): option for option in known} | names
    if name.casefold() not in names:
        raise InputError(f'There is no {key} "{name}". {suggest(name, names.values())}')
    return name if name in known else names[name.casefold()]


def same_length_type(fish: str | None, marks: str | None) -> None:
    if fish and marks and fish != marks:
        raise InputError(f"The fish have {fish} lengths and the marks {marks} lengths. Convert either.")


def require_lengths(table: Any, source: str) -> None:
    if "count" in table and not ("length_mm" in table and table["length_mm"].count()):
        raise InputError(
            f"{source} has counts but no lengths, which growth and mortality need. For abundance, catch "
            "rates and trends from counts, use the monitoring chapter: troutbook run monitoring -p fish FILE"
        )


def fish_and_marks(fish: "Reading | None", marks: "Reading | None") -> tuple[Any, Any]:
    """Return the table of each file that was given, so long as their lengths are alike."""
    if fish:
        if "length_mm" not in fish.withheld:
            require_lengths(fish.table, fish.source)
        fish.require("length_mm", if_present=["count"])
    same_length_type(fish.length_type if fish else None, marks.length_type if marks else None)
    return fish.table if fish else None, marks.table if marks else None
