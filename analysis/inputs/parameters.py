"""The parameters that say how to read a file, where the file does not say so itself."""

from pathlib import Path
from typing import TYPE_CHECKING

from analysis.parameters import ParameterSet, parameter

if TYPE_CHECKING:
    from .reading import Reading

Text = str | dict[str, str] | None


class ReadingParameters(ParameterSet):
    """The base of any parameters that read files. ``fish=2024`` aims a value at the file ``fish`` alone."""

    sheet: Text = parameter(None, 'Sheet of a workbook. For one file of several: "fish=2024; marks=Marks".')
    columns: Text = parameter(None, 'Which header holds a column, as in "length_mm=Fork length; sex=none".')
    units: Text = parameter(None, "Unit of a column whose header gives none, as in length_mm=cm.")
    date_order: Text = parameter(None, "Order of day, month and year in dates: dmy, mdy or ymd.")
    decimal: Text = parameter(None, "Decimal mark: point or comma.")
    encoding: Text = parameter(None, "Encoding of a text file, such as cp1252.")
    timezone: Text = parameter(None, "Zone of the times, such as America/Denver or UTC-07:00.")
    site: Text = parameter(None, "Gauge or logger to read, from a file that holds several.")

    def read(self, name: str) -> "Reading | None":
        """Read the file that the parameter `name` gives, as the kind of that name.

        Returns None if the parameter is not set.
        """
        # Imported here so that checking parameters does not wait for pandas.
        from .file_parameters import FileParameters
        from .reading import read_with

        path = getattr(self, name)
        if path is None:
            return None
        others = [other for other in self.file_names() if other != name and getattr(self, other)]
        return read_with(FileParameters(name, self, others), Path(path))
