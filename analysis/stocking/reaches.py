"""A river as a tree of reaches, and how older fish move along it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from analysis.errors import InputError, suggest

MOST_REACHES = 500
# Each number's lowest and highest value, and the value that a blank stands for.
NUMBERS = {
    "length_m": (1, 1e6, np.nan),
    "width_m": (0.1, 1e4, np.nan),
    "stocked_fry": (0, 1e9, 0),
    "passage": (0, 1, 1),
    "capacity_per_ha": (1, 1e6, np.nan),
    "incubation_success": (0, 1, np.nan),
}


@dataclass(frozen=True, eq=False)
class Reaches:
    """A river. `table` has a row for each reach, indexed by name, with its ``area_ha`` added."""

    table: pd.DataFrame

    def moves(self) -> sparse.csr_array:
        """Return the change in each reach's density if all fish set out, as a matrix: to x from.

        Fish choose among the neighbouring reaches in proportion to area. One that fails to pass upstream
        stays where it was.
        """
        area, passage = self.table[["area_ha", "passage"]].to_numpy(float).T
        upper = np.flatnonzero(self.table["below"].notna())
        lower = self.table.index.get_indexer(self.table["below"].dropna())
        start, end = np.r_[upper, lower], np.r_[lower, upper]
        share = area[end] / np.bincount(start, area[end])[start] * np.r_[np.ones(len(upper)), passage[upper]]
        changes = np.r_[share * area[start] / area[end], -share]
        return sparse.csr_array((changes, (np.r_[end, start], np.r_[start, start])), shape=(len(area),) * 2)


def link_reaches(table: pd.DataFrame, source: str = "The table of reaches") -> Reaches:
    """Join reaches into a river, and check that each drains to an outlet.

    Parameters
    ----------
    table
        One row a reach: ``reach``, the reach ``below`` it (blank at the outlet), ``length_m`` and
        ``width_m``. Optional are ``stocked_fry`` a year (blank is none), the ``passage`` or share of fish
        that can pass upstream into it (blank is all), and its own ``capacity_per_ha`` and
        ``incubation_success``.
    source
        What to call the table in an error message.
    """
    if not 0 < len(table) <= MOST_REACHES:
        raise InputError(f"{source} has {len(table):,} reaches. Give from 1 to {MOST_REACHES}.")
    if missing := [name for name in ("reach", "below", "length_m", "width_m") if name not in table]:
        raise InputError(f"{source} has no column {', '.join(missing)}. Add it.")
    table = table.reindex(columns=["reach", "below", *NUMBERS])

    def refuse(faulty: pd.Series, column: str, fault: str) -> None:
        for row, value in table.loc[faulty.to_numpy(), column].items():
            shown = "a blank" if pd.isna(value) else f'"{value}"'
            hint = suggest(str(value), names) if column == "below" else ""
            raise InputError(f'{source}, row {row}, column "{column}": {shown} {fault} {hint}'.strip())

    names = table["reach"].astype(str).tolist()
    keys = table[["reach", "below"]].map(lambda name: "" if pd.isna(name) else str(name).strip().casefold())
    refuse(keys["reach"] == "", "reach", "is not a name. Name every reach.")
    refuse(keys["reach"].duplicated(), "reach", "has a row already. Give each reach one row.")
    below = keys["below"].map(dict(zip(keys["reach"], names, strict=True)))
    refuse(below.isna() & (keys["below"] != ""), "below", "is not a reach. Leave it blank at the outlet.")
    for column, (low, high, blank) in NUMBERS.items():
        numbers = pd.to_numeric(table[column], errors="coerce").astype(float)
        given = table[column].notna() | (column in ("length_m", "width_m"))
        refuse(given & ~numbers.between(low, high), column, f"is not a number from {low:g} to {high:,.0f}.")
        table[column] = numbers.fillna(blank)
    table = table.assign(reach=names, below=below, area_ha=table["length_m"] * table["width_m"] / 10_000)

    downstream = table.set_index("reach")["below"].dropna().to_dict()
    for name in names:
        path = {name: None}
        while (name := downstream.get(name, "")) and name not in path:
            path[name] = None
        if name:
            loop = " → ".join([*list(path)[list(path).index(name) :], name])
            raise InputError(f'{source}, column "below": {loop} is a loop. Leave it blank at the outlet.')
    return Reaches(table.set_index("reach"))
