"""The record of one reading: what was done, what is in doubt, and what stops it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from analysis.errors import InputError

from .cells import Cells, counted, quoted
from .file_parameters import FileParameters
from .kinds import Column

FAULTS_SHOWN = 10
_BLANKS_SHOWN = 100


def either(hints: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(hints))


@dataclass
class Log:
    """Each doubt is one line that ends in its remedies. Faults are gathered, to be settled all at once.

    `withheld` holds the faults that stop only an analysis which needs their column. Where several records
    come from one row of the file, their row numbers differ by multiples of `step`. A table is
    `alone` unless it is one of several sheets or files.
    """

    source: str
    parameters: FileParameters
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    withheld: dict[str, str] = field(default_factory=dict)
    step: int = 10**12
    alone: bool = True

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def hint(self, parameter: str, value: str, *columns: str) -> str:
        return self.parameters.hint(parameter, value, *columns)

    def refuse(self, problem: str) -> None:
        """Record a fault of a whole column or row."""
        self.faults.append(f"{self.source}: {problem}")

    def error(self, problem: str) -> InputError:
        """Record a fault past which nothing can be read, and return the exception that stops the reading."""
        self.refuse(problem)
        return InputError(self.faults[-1])

    def doubts(self) -> list[str]:
        """Return the lines that follow the faults in a refusal."""
        held = [line for name, text in self.withheld.items() if name != "day" for line in text.split("\n")]
        return [f"Warning: {line}" for line in (*held, *(f"{self.source}: {text}" for text in self.warnings))]

    def fault(self, cells: Cells, bad: np.ndarray, problem: str, remedy: str = "") -> None:
        """Record a fault in the rows whose texts are marked `bad`."""
        if not len(places := np.flatnonzero(cells.each(bad))):
            return
        text, row = quoted(cells.texts[cells.codes[places[:1]]]), cells.rows[places[0]] % self.step
        line = f"{self.source}, row {row}, column {cells.name}: "
        line += f"{'the cell' if text == quoted(['']) else text} {problem}."
        if len(places) > 1:
            line += f" Likewise {self._listed(cells, places[1:], FAULTS_SHOWN - 1).removeprefix(f'{text} ')}."
        self.faults.append(f"{line} {remedy}".strip())

    def unreadable(
        self, cells: Cells, bad: np.ndarray, problem: str, column: Column, remedy: str = ""
    ) -> None:
        """Record cells that cannot be read: as a fault, or as blanks if the user has allowed that."""
        if not len(places := np.flatnonzero(cells.each(bad))):
            return
        parameters, header = self.parameters, cells.name
        if column.blank == "refuse":
            self.fault(cells, bad, problem, remedy)
        elif parameters.blank_bad_cells:
            parameters.serve("bad_cells")
            self.notes.append(f"Read as blank in {header}: {self._listed(cells, places, _BLANKS_SHOWN)}.")
            cells_were = f"{len(places):,} cells were" if len(places) > 1 else "1 cell was"
            self.warn(
                f"In {header}, {cells_were} read as blank: {quoted([cells.texts[cells.codes[places[0]]]])}"
                f"{', for one,' * (len(places) > 1)} {problem}."
            )
        else:
            most = len(places) > (~cells.blank).sum() / 2
            if most and (column.deferred or not (parameters.kind.needs(column) or column.choices)):
                hint = parameters.hint("columns", "none", column.name)
                remedy += f" To read the file without {column.name}, use {hint}."
            elif "-p " not in remedy and len(places) < (~cells.blank).sum():
                remedy += f" To read such cells as blank, use {parameters.hint('bad_cells', 'blank')}."
            self.fault(cells, bad, problem, remedy.strip())

    def remark(self, cells: Cells, which: np.ndarray, treatment: str) -> None:
        """Note how the texts marked in `which` were read."""
        if which.any():
            texts, rows = quoted(dict.fromkeys(cells.texts[which])), counted(cells.rows[which[cells.codes]])
            self.notes.append(f"In {cells.name}, {treatment}: {texts}, in {rows}.")

    def _listed(self, cells: Cells, places: np.ndarray, most: int) -> str:
        """Name each text once, with its rows."""
        rows = pd.Series(cells.rows[places] % self.step).groupby(cells.values[places], sort=False)
        said = [f"{quoted([text])} in {counted(found.tolist(), most)}" for text, found in islice(rows, most)]
        return ", ".join(said) + f", and {rows.ngroups - most:,} other values" * (rows.ngroups > most)
