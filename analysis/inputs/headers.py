"""Work out which header names which column, and in what unit."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from . import zones
from .kinds import Column, Kind, listed
from .units import Unit, find_unit, squash

# How a header names a column, surest first: the user said so; "TL mm"; "Temp (site 2)"; "Upstream temp".
NAMED, WHOLE, QUALIFIED, LOOSE, LAST_RESORT = range(5)
LENGTH_TYPES = {"total": "tl|totale?|tot", "fork": "fl|fork", "standard": "sl|standard"}
_TYPE = "|".join(LENGTH_TYPES.values())
# Words that make a header a remark about a quantity, not the quantity.
_ABOUT = set(
    listed("flag, code, cd, qualifier, quality, qa, qc, sd, se, error, accuracy, type, unit, units, zone")
)
_BREAK = re.compile(r"[][(),@]| / ")
# The statistics that stand for the quantity itself: a mean, or an instantaneous value.
_NWIS_PLAIN = (None, "00000", "00003", "00011", "Mean")
_NWIS_PARAMETERS = {
    "00060": "discharge (cfs)",
    "30208": "discharge (m3/s)",
    "00010": "water temperature (C)",
    "00011": "water temperature (F)",
}


@dataclass(frozen=True)
class Match:
    """A header that could name a column. A lower rank is a better claim.

    A `doubtful` header has words that were not understood, and that might be a unit. `joined` holds the
    other positions of a value in several columns. A `deferred` match is too unsure to stop a reading.
    """

    header: str
    rank: tuple[int, int]
    unit: Unit | None = None
    length_type: str | None = None
    doubtful: bool = False
    position: int = 0
    joined: tuple[int, ...] = ()
    deferred: bool = False


def words(text: str) -> list[str]:
    """Split a header into plain words, at punctuation and at the capitals of camelCase."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def length_type(text: str) -> str | None:
    """Return whether the text speaks of total, fork or standard length."""
    for name, spellings in LENGTH_TYPES.items():
        pattern = re.compile(f"(?:length)?(?:mm|cm)?(?:{spellings})(?:length)?(?:mm|cm|in)?")
        if any(map(pattern.fullmatch, _phrases(text))):
            return name
    return None


@lru_cache(maxsize=2_000)
def _plain(header: str) -> str:
    """Remove what loggers and agencies add to a name: serial numbers, channels, zones and codes."""
    if code := re.fullmatch(rf"(?:\w*?_)?({'|'.join(_NWIS_PARAMETERS)})(?:_(\d{{5}}|M[a-z]+))?", header):
        return _NWIS_PARAMETERS[code[1]] + ("" if code[2] in _NWIS_PLAIN else " max or min")
    header = re.sub(r"(?i)(?:LGR|SEN).S.N\W*\d*,? ?|LBL:|^Ch ?: ?\d+ ?-", "", header)
    return re.sub(r'(?<=[ (])(?:"|″|”)', "in", zones.IN_HEADER.sub("", header))


@lru_cache(maxsize=200)
def _names(column: Column) -> tuple[str, ...]:
    """Return a column's names, best first. The last is its clean name without the unit."""
    stem = column.name.rpartition("_")[0] if column.units else ""
    return tuple(squash(name) for name in [*listed(column.synonyms), column.name, stem])


@lru_cache(maxsize=2_000)
def _phrases(header: str) -> frozenset[str]:
    parts = words(_plain(header))
    return frozenset("".join(parts[start : start + n]) for n in (1, 2, 3, 4) for start in range(len(parts)))


@lru_cache(maxsize=10_000)
def match(header: str, column: Column) -> Match | None:
    """Return the claim of a header to be a column, with the unit that it states."""
    text, names, runs = _plain(header), _names(column), _phrases(header)
    if runs.isdisjoint(names) and not squash(text).startswith(tuple(filter(None, names))):
        return None
    parts = words(text)
    measure = length_type(text) if column.name == "length_mm" else None
    if header.casefold() == column.name != "x":  # R heads its row numbers X.
        return Match(header, (WHOLE, -1), column.units[0] if column.units else None)
    if set(words(column.unless)) & set(parts):
        return None
    if set(words(column.last_resort)) & set(parts):
        return Match(header, (LAST_RESORT, 0), _unit_in(text, column), measure, doubtful=True)
    stem, *qualifiers = _BREAK.split(text)
    for tier, candidate in ((WHOLE, squash(text)), (QUALIFIED, squash(stem))):
        if tier == QUALIFIED and _ABOUT & set(words(" ".join(qualifiers))) - {"code"}:
            return None
        if found := _named(candidate, column):
            order, unit = found
            unit = unit or (_unit_in(text, column) if tier == QUALIFIED else None)
            doubtful = tier == QUALIFIED or candidate.startswith("value")
            return Match(header, (tier, order), unit, measure, doubtful)
    held = [order for order, name in enumerate(names[:-1]) if name in runs - {"l", "w", "t", "size", "value"}]
    if held and (column.units or column.type in ("time", "date", "degrees")) and not _ABOUT & set(parts):
        # A unit follows its name, so whole words before one, as in "observedLength", are no cause for doubt.
        before = squash(text).removesuffix(names[held[0]])
        doubtful = before == squash(text) or not re.fullmatch("[a-z]{4,}", before)
        return Match(header, (LOOSE, held[0]), _unit_in(text, column), measure, doubtful)
    return None


def _named(text: str, column: Column) -> tuple[int, Unit | None] | None:
    """Match text that is a name, then perhaps a unit and a type of length, and nothing else."""
    names = _names(column)
    for order, name in enumerate(names):
        if not name or not text.startswith(name):
            continue
        rest = text.removeprefix(name)
        if column.name == "length_mm":
            rest = re.sub(f"^(?:{_TYPE})|(?:{_TYPE})$", "", rest)
        unit = find_unit(rest, column.units) or find_unit(rest.removeprefix("in"), column.units)
        # The clean name without its suffix counts only with a unit: "Area (acres)" does, and "Area" does not.
        if unit or (not rest and order < len(names) - 1):
            clean = column.units[0] if column.units and name == names[-2] else None
            return order, unit or clean or find_unit(name, column.units)
    return None


def _unit_in(text: str, column: Column) -> Unit | None:
    """Return the unit in a header: one that is set apart by brackets or commas, or else among its words."""
    parts, (_, *apart) = words(text), _BREAK.split(text)
    runs = ["".join(parts[-n:]) for n in (4, 3, 2, 1)]
    # Elsewhere than at the end, "in" and single letters are more likely to be words or labels.
    starts = [at for at, word in enumerate(parts) if len(word) > 1 and word != "in"]
    runs += ["".join(parts[at : at + n]) for n in (4, 3, 2, 1) for at in starts]
    scaled = any(re.fullmatch("x?10+x?", word) for word in parts)  # As in "1000 cfs".
    return next(filter(None, (find_unit(run, column.units) for run in apart + runs * (not scaled))), None)


def unit_in_title(title: str, column: Column) -> Unit | None:
    """Return the unit that follows a column's name in a title, as in "Lengths are in cm"."""
    parts = [word for word in words(title) if word not in ("in", "is", "are", "measured", "unit", "units")]
    names = {name for name in _names(column) if len(name) > 1}
    for at, word in enumerate(parts):
        if {word, word.removesuffix("s")} & names and not (at and parts[at - 1] in words(column.unless)):
            for end in range(at + 5, at + 1, -1):
                if unit := find_unit("".join(parts[at + 1 : end]), column.units):
                    return unit
    return None


def match_all(headers: list[str], kind: Kind, named: dict[str, str]) -> dict[str, list[Match]]:
    """Return each column's claims, best first. `named` holds the headers that the user gave."""
    found: dict[str, list[Match]] = {}
    places = {name: _places(wanted, headers) for name, wanted in named.items()}
    # A header that the user named may be in another of the files, and then this one speaks for itself.
    named = {name: text for name, text in named.items() if places[name] or text.casefold() in ("", "none")}
    for name in (name for name in named if len(places[name]) > 1):
        first, *rest = places[name]
        header = "+".join(headers[at] for at in places[name])
        found[name] = [Match(header, (NAMED, 0), position=first, joined=tuple(rest))]
    for position, header in enumerate(headers):
        claims = {}
        if len(header) < 300 and re.search(r"[^\W\d]{2}|^[^\W\d]|_", header):
            claims = {c.name: m for c in kind.columns if c.name not in named and (m := match(header, c))}
        for column in kind.columns:
            wanted = named.get(column.name)
            if wanted and is_called(wanted, position, headers):
                claims[column.name] = _forced(header, column)
        best = min((claim.rank[0] for claim in claims.values()), default=0)
        for name, claim in claims.items():
            if claim.rank[0] == best:
                found.setdefault(name, []).append(replace(claim, position=position))
    return {name: sorted(claims, key=lambda claim: claim.rank) for name, claims in found.items()}


def _places(wanted: str, headers: list[str]) -> list[int]:
    """Return the position of the header that the user named, or of each in "Frequency+Code"."""
    for names in ([wanted], wanted.split("+")):
        found = [[at for at in range(len(headers)) if is_called(name.strip(), at, headers)] for name in names]
        if wanted and all(found):
            return [places[0] for places in found]
    return []


def is_called(wanted: str, position: int, headers: list[str]) -> bool:
    """Whether this is the header that a user means, by its name or as "column 4"."""
    if wanted in headers:
        return headers[position] == wanted
    header = headers[position]
    same = wanted.isascii() and squash(header) == squash(wanted) != ""
    return same or wanted.casefold() in (header.casefold(), f"column {position + 1}")


def _forced(header: str, column: Column) -> Match:
    """Return the match for a header that the user named, reading any unit from it."""
    own = match(header, column)
    unit = own.unit if own else _unit_in(_plain(header), column)
    return Match(header, (NAMED, 0), unit, length_type(header) if column.name == "length_mm" else None)
