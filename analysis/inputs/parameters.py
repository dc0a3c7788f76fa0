"""The parameters that say how to read a file, where the file does not say so itself."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.parameters import ParameterSet, parameter

if TYPE_CHECKING:
    from .reading import Reading

Setting = str | dict[str, str] | None


class ReadingParameters(ParameterSet):
    """The base of any parameters that read files. ``fish=2024`` aims a value at the file ``fish`` alone."""

    sheet: Setting = parameter(
        None, 'Sheet of a workbook. For one file of several: "fish=2024; marks=Marks".'
    )
    columns: Setting = parameter(
        None, 'Which header holds a column, as in "length_mm=Fork length; sex=none".'
    )
    units: Setting = parameter(None, "Unit of a column whose header gives none, as in length_mm=cm.")
    date_order: Setting = parameter(None, "Order of day, month and year in dates: dmy, mdy or ymd.")
    decimal: Setting = parameter(None, "Decimal mark: point or comma.")
    encoding: Setting = parameter(None, "Encoding of a text file, such as cp1252.")
    timezone: Setting = parameter(None, "Zone of the times, such as America/Denver or UTC-07:00.")
    site: Setting = parameter(None, "Gauge or logger to read, from a file that holds several.")

    def options(self) -> dict[str, Any]:
        """Return the keyword options for `analysis.inputs.read`."""
        values = {name: getattr(self, name) for name in ReadingParameters.model_fields}
        return {name: value for name, value in values.items() if value}

    def read(self, name: str) -> "Reading | None":
        """Read the file that the parameter `name` gives, as the kind of that name.

        Returns None if the parameter is not set.
        """
        # Imported here so that checking parameters does not wait for pandas.
        from .reading import read_with
        from .settings import Settings

        path = getattr(self, name)
        if path is None:
            return None
        others = [other for other in self.file_names() if other != name and getattr(self, other)]
        return read_with(Settings(name, self.options(), others), Path(path))
