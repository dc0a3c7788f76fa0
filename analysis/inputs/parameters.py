"""The parameters that say how to read a file, where the file does not say so itself."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from analysis.errors import InputError
from analysis.parameters import ParameterSet, parameter

if TYPE_CHECKING:
    from .reading import Reading

Text = str | dict[str, str] | None


class ReadingParameters(ParameterSet):
    """The base of any parameters that read files. ``fish=2024`` aims a value at the file ``fish`` alone."""

    sheet: Text = parameter(
        None, 'Sheet of a workbook, or all. For one file of several: "fish=2024; marks=Marks".'
    )
    columns: Text = parameter(None, 'Which header holds a column, as in "length_mm=Fork length; sex=none".')
    units: Text = parameter(None, "Unit of a column whose header gives none, as in length_mm=cm.")
    date_order: Text = parameter(None, "Order of day, month and year in dates: dmy, mdy or ymd.")
    decimal: Text = parameter(None, "Decimal mark: point or comma.")
    encoding: Text = parameter(None, "Encoding of a text file, such as cp1252.")
    timezone: Text = parameter(None, "Zone of the times, such as America/Denver or UTC-07:00.")
    site: Text = parameter(None, "Gauge or logger to read, from a file that holds several.")
    keep: str | dict[str, str | list[str]] | None = parameter(
        None, 'Read only the rows with these values, as in "use=Y; Species=YCT,BKT".'
    )
    recode: str | dict[str, str | dict[str, str]] | None = parameter(
        None, 'What a code means, as in "status.D=dead; species.CHUB=UTC".'
    )
    bad_cells: Text = parameter(
        None, "What to do with cells that cannot be read: refuse (if unset) or blank."
    )
    fill_down: str | list[str] | None = parameter(
        None, 'Columns in which a blank means the value above, as in "waterbody, date".'
    )

    def read(self, name: str) -> "Reading | None":
        """Read the files that the parameter `name` gives, as the kind of that name.

        Returns None if the parameter is not set.
        """
        # Imported here so that checking parameters does not wait for pandas.
        from .reading import read_among

        files = self.files()
        return read_among(name, files, self) if name in files else None


def combined(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the values of some ``-p NAME VALUE``, joining those that add to one reading parameter.

    That lets a user paste all the suggestions of a message together.
    """
    values: dict[str, str] = {}
    for name, value in pairs:
        if name in values:
            if name not in ReadingParameters.model_fields or {value[:1], values[name][:1]} & set("[{"):
                raise InputError(f"-p {name} is given twice. Give it once, with several values as a list.")
            entries: dict[str, str] = {}
            for entry in filter(None, map(str.strip, f"{values[name]};{value}".split(";"))):
                key = entry if name == "fill_down" else entry.rpartition("=")[0].strip()
                if entries.setdefault(key, entry) != entry:
                    raise InputError(f'-p {name} is given twice. Choose "{entries[key]}" or "{entry}".')
            value = "; ".join(entries.values())
        values[name] = value
    return values
