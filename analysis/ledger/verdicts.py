"""The papers' claims beside their recomputed values, judged by one rule for all studies.

A study's `claims.recompute()` maps each claim's id to a number, a `Rounded`, a `Significance` or a
`Statement`. A claim that it leaves out is untestable.
"""

import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from analysis import chapters
from analysis.estimators.curves import Array
from analysis.ledger import published

VERDICTS = ("reproduced", "close", "differs", "untestable")
BASES = ("data", "model", "assumed", "inferred", "summary")
CLOSE = 0.10

_PRINTED = re.compile(r"(about |[<>]=?)? ?([-+]?[\d,]*\.?\d+(?:e[-+]?\d+)?)%?")
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class Statement:
    """A claim made in words: whether it holds, the computed evidence, and the threshold that we chose.

    `threshold` completes the sentence "We took this to hold if ...".
    """

    holds: bool
    evidence: str
    threshold: str = ""


@dataclass(frozen=True)
class Significance:
    """A statistic or p-value, with our p and the paper's conclusion at the paper's level."""

    value: float
    p: float
    published_significant: bool
    level: float = 0.05


@dataclass(frozen=True)
class Rounded:
    """A result from printed summaries, with the range that their rounding allows."""

    value: float
    low: float
    high: float


Computed = float | Statement | Significance | Rounded


@dataclass(frozen=True)
class Entry:
    """One row of the ledger. `recorded` is the verdict in `claims.csv`, which `verdict` should equal."""

    study: str
    id: str
    where: str
    claim: str
    published: str
    computed: float | str | None
    basis: str
    verdict: str
    reason: str
    recorded: str
    threshold: str

    @property
    def fault(self) -> str | None:
        if self.verdict != self.recorded:
            return f"{self.study} {self.id}: the verdict moved from {self.recorded} to {self.verdict}."
        if self.verdict in ("differs", "untestable") and not self.reason.strip():
            return f"{self.study} {self.id}: the verdict {self.verdict} needs a reason in claims.csv."
        return None

    @property
    def shown(self) -> str:
        """The recomputed value for a reader, with one digit more than the paper prints."""
        if not isinstance(self.computed, float):
            return self.computed or ""
        if 0 < abs(self.computed) < 1e-4:
            return f"{self.computed:.1e}"
        decimals = max(0, 1 - math.floor(math.log10(2 * _parse(self.published)[2]) + 1e-9))
        if self.computed.is_integer() and "." not in self.published:
            decimals = 0
        elif 0 < abs(self.computed) < 10.0**-decimals * 10:
            decimals = 1 - math.floor(math.log10(abs(self.computed)))
        grouping = "," if "," in self.published else ""
        return f"{self.computed:{grouping}.{decimals}f}{'%' if self.published.endswith('%') else ''}"


def rounded(function: Callable[[Array], float], printed: Sequence[str]) -> Rounded:
    """Apply a function, monotonic in each input, to printed numbers and to the limits of their rounding."""
    values, halves = np.array([_parse(text)[1:] for text in printed]).T
    value = function(values)
    steps = halves * np.sign([function(values + step) - value for step in np.diag(halves)])
    return Rounded(float(value), float(function(values - steps)), float(function(values + steps)))


def _parse(printed: str) -> tuple[str, float, float]:
    """Split a printed number into its qualifier, its value and half a unit of its last digit."""
    match = _PRINTED.fullmatch(printed)
    if not match:
        raise ValueError(f'"{printed}" is not a printed number, so it needs a Statement.')
    number = Decimal(match[2].replace(",", ""))
    last_digit = (number.normalize() if match[1] == "about " else number).as_tuple().exponent
    return match[1] or "", float(number), 0.5 * 10.0 ** int(last_digit)


def verdict(printed: str, computed: Computed | None) -> str:
    """Judge a recomputed result against the published one. A percentage is computed as a percentage."""
    if computed is None:
        return "untestable"
    if isinstance(computed, Statement):
        return "reproduced" if computed.holds else "differs"
    qualifier, target, half = _parse(printed)
    value = computed.value if isinstance(computed, Significance | Rounded) else computed
    low, high = (computed.low, computed.high) if isinstance(computed, Rounded) else (value, value)
    if relation := _RELATIONS.get(qualifier):
        equal = relation(low, target) or relation(high, target)
    else:
        # A value exactly halfway may have been rounded either way; the margin covers floating-point error.
        equal = low - half * (1 + 1e-9) <= target <= high + half * (1 + 1e-9)
    if equal:
        return "reproduced"
    agrees = isinstance(computed, Significance) and (
        (computed.p < computed.level) == computed.published_significant
    )
    return "close" if agrees or abs(value - target) <= CLOSE * abs(target) else "differs"


def entries(study: str) -> list[Entry]:
    """Recompute and judge one study's claims, at the paper's settings."""
    results = chapters.part(study, "page.claims").recompute()
    claims = published.printed(chapters.package(study), "claims")
    if unlisted := results.keys() - {claim["id"] for claim in claims}:
        raise ValueError(f"{study}: claims.csv lacks {sorted(unlisted)}.")
    judged = []
    for claim in claims:
        result = results.get(claim["id"])
        if claim["basis"] not in BASES or (isinstance(result, Rounded) and claim["basis"] != "summary"):
            raise ValueError(f"{study} {claim['id']}: the basis {claim['basis']!r} does not suit its result.")
        recorded = claim.pop("verdict")
        judgement = verdict(claim["published"], result)
        claim["threshold"] = result.threshold if isinstance(result, Statement) else ""
        judged.append(Entry(study, computed=_plain(result), verdict=judgement, recorded=recorded, **claim))
    return judged


def whole() -> list[Entry]:
    return [entry for study in chapters.STUDIES for entry in entries(study)]


def _plain(result: Computed | None) -> float | str | None:
    if result is None:
        return None
    if isinstance(result, Statement):
        return result.evidence
    value = float(result.value if isinstance(result, Significance | Rounded) else result)
    return value if math.isfinite(value) else "no finite value"
