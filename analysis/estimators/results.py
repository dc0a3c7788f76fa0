"""What the estimators share: checks on their arguments, and results that can print themselves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Real
from statistics import NormalDist
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, suggest
from analysis.estimators.curves import Array

LIMITS = (0.025, 0.975)
NORMAL_95 = NormalDist().inv_cdf(LIMITS[1])
MOST_REPLICATES = 100_000
MOST_FISH = 5_000_000  # that tallies may stand for
BATCH_CELLS = 1_000_000  # resamples are worked through in batches, with arrays of about this size


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """Estimates, with `notes`: sentences on what was left out or should not be trusted.

    A field annotated with a label is reported: by its name in `as_dict`, and by its label in `summary`.
    """

    title: ClassVar[str]
    notes: tuple[str, ...] = ()

    def _labels(self) -> dict[str, str]:
        labels = {entry.name: getattr(entry.type, "__metadata__", [""])[0] for entry in fields(self)}
        return {name: label for name, label in labels.items() if label and getattr(self, name) is not None}

    def as_dict(self) -> dict[str, Any]:
        """Return the estimates as plain Python values, with None for what could not be estimated."""
        return {name: _plain(getattr(self, name)) for name in self._labels()}

    def table(self) -> pd.DataFrame:
        """Return the estimates that come one to an age or a group."""
        values = {name: getattr(self, name) for name in self._labels()}
        return pd.DataFrame({name: value for name, value in values.items() if np.ndim(value) == 1})

    def summary(self) -> str:
        """Return the estimates as text for people."""
        labels, table = self._labels(), self.table()
        single = {label: getattr(self, name) for name, label in labels.items() if name not in table}
        width = max(map(len, single), default=0)
        parts = [self.title, "\n".join(f"{label:<{width}}  {_text(v)}" for label, v in single.items())]
        if not table.empty:
            parts.append(table.rename(columns=labels).map(_text).to_string(index=False))
        return "\n\n".join(filter(None, parts))

    def __repr__(self) -> str:
        return "\n\n".join([self.summary(), *self.notes])


def _plain(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "unbounded"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def numbers(*, whole: bool = False, blanks: bool = False, **arguments: ArrayLike) -> list[Array]:
    """Return the arguments as equally long arrays of numbers of 0 or more, or refuse them by name."""
    columns = []
    for name, values in arguments.items():
        try:
            cells = np.atleast_1d(values)
            array = np.where(pd.isna(cells), np.nan, cells).astype(float).reshape(len(cells))
        except (TypeError, ValueError):
            raise InputError(f"{name} must be one column of numbers.") from None
        wrong = ~(np.isfinite(array) & (array >= 0)) | (whole & (array != np.round(array)))
        wrong &= ~(blanks & np.isnan(array))
        if wrong.any():
            place = int(wrong.argmax())
            found = "blank" if np.isnan(array[place]) else f"{array[place]:g}"
            kind = "whole numbers" if whole else "numbers"
            raise InputError(f"{name} must be {kind} of 0 or more, but entry {place + 1} is {found}.")
        columns.append(array)
    if len({len(column) for column in columns}) > 1:
        sizes = " and ".join(f"{name} has {len(c)}" for name, c in zip(arguments, columns, strict=True))
        raise InputError(f"The columns must be equally long, but {sizes} values.")
    if not len(columns[0]):
        raise InputError(f"There are no values of {' or '.join(arguments)}.")
    return columns


def single(name: str, value: Any, *, whole: bool = False) -> float:
    """Return an argument as one number of 0 or more, or refuse it by name."""
    number = float(value) if isinstance(value, Real) else math.nan
    if not 0 <= number < math.inf or (whole and number % 1):
        raise InputError(f"{name} must be one {'whole ' * whole}number of 0 or more, not {value}.")
    return number


def one_row_a_fish(table: pd.DataFrame) -> pd.DataFrame:
    """Repeat each row `count` times, and drop that column. A blank count is one fish, and 0 is none."""
    if "count" not in table:
        return table
    counts = numbers(count=table["count"], whole=True, blanks=True)[0] if len(table) else np.zeros(0)
    counts = np.nan_to_num(counts, nan=1)
    if counts.sum() > max(MOST_FISH, len(table)):
        raise InputError(
            f"The counts add up to {counts.sum():,.0f} fish, and {MOST_FISH:,} is the most that can be taken "
            "one by one. Check that the count column holds numbers of fish, or keep one water or year."
        )
    rows = np.repeat(np.arange(len(table)), counts.astype(int))
    return table.drop(columns="count").iloc[rows].reset_index(drop=True)


def choice(name: str, value: str, known: Sequence[str]) -> None:
    if value not in known:
        raise InputError(f'There is no {name} "{value}". {suggest(value, known)}')


def batches(replicates: int, cells: int) -> list[int]:
    """Split a number of resamples, each of so many cells, into batches that fit in memory."""
    if not (isinstance(replicates, int | np.integer) and 1 <= replicates <= MOST_REPLICATES):
        raise InputError(
            f"replicates must be a whole number from 1 to {MOST_REPLICATES:,}, not {replicates}."
        )
    size = max(BATCH_CELLS // cells, 1)
    return [min(size, replicates - done) for done in range(0, replicates, size)]


def tally(index: ArrayLike, size: int, weights: ArrayLike = 1.0) -> Array:
    """Sum weights by index within each row: `np.bincount` for many resamples at once."""
    index, weights = np.broadcast_arrays(np.atleast_2d(index), weights)
    cells = index + size * np.arange(len(index))[:, None]
    return (
        np.bincount(cells.ravel(), weights.ravel(), len(index) * size).reshape(len(index), size).astype(float)
    )


def listed(values: ArrayLike, most: int = 8) -> str:
    """Return numbers or names as they are listed in a sentence."""
    words = [v if isinstance(v, str) else f"{v:g}" for v in np.ravel(values)]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def left_out(count: int, why: str, what: str = "fish") -> tuple[str, ...]:
    """Return a note that so many records were not used, or no note if all were."""
    plural = "" if count == 1 or what == "fish" else "s"
    return (f"{count:,} {what}{plural} {why} {'was' if count == 1 else 'were'} left out.",) if count else ()


def wilson_interval(count: ArrayLike, total: ArrayLike) -> tuple[Array, Array]:
    """Return Wilson's 95% limits for a proportion; statsmodels has them, but is slow to import."""
    share, pad = np.divide(count, total), np.divide(NORMAL_95**2, total)
    reach = np.sqrt(pad * share * (1 - share) + pad**2 / 4)
    low, high = (np.clip((share + pad / 2 + side * reach) / (1 + pad), 0, 1) for side in (-1, 1))
    return low, high


def straight_line(x: Array, y: Array, weight: ArrayLike = 1.0) -> tuple[Array, float, float]:
    """Return a least-squares line's intercept and slope, the slope's standard error, and r²."""
    weight = np.broadcast_to(weight, x.shape)
    mean_x, mean_y = np.average([x, y], axis=1, weights=weight)
    spread, total = weight @ (x - mean_x) ** 2, weight @ (y - mean_y) ** 2
    slope = weight @ ((x - mean_x) * (y - mean_y)) / spread
    left = weight @ (y - mean_y - slope * (x - mean_x)) ** 2
    r2 = float(1 - left / total) if np.ptp(y) > 1e-9 else np.nan
    return np.array([mean_y - slope * mean_x, slope]), float(np.sqrt(left / (len(x) - 2) / spread)), r2


def percentile_interval(draws: pd.DataFrame) -> pd.DataFrame:
    """Return the central 95% of each column, blank if most of its draws gave no estimate."""
    # Interpolating between draws would turn an infinite limit into NaN.
    limits = [
        np.nanquantile(column, LIMITS, method="inverted_cdf")
        if np.isnan(column).mean() < 0.5
        else [np.nan] * 2
        for column in draws.to_numpy().T
    ]
    return pd.DataFrame(limits, draws.columns, ["ci_low", "ci_high"])
