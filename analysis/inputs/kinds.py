"""The kinds of input file, described as data. A new kind needs no parsing code."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

from . import limits
from .units import AREA, DISCHARGE, DISTANCE, FEET, LENGTH, METRE, PLOT, TEMPERATURE, WEIGHT, YEARS, Unit


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a clean table.

    Parameters
    ----------
    name, meaning
        The clean name, and a few words for the manual and for messages.
    type
        ``number``, ``degrees`` and ``age`` give floats. ``count`` is a whole number, and gives integers
        unless blanks are kept. ``text`` merges spellings that differ only in case, and ``id`` does not.
        ``choice`` gives a key of ``choices``. ``flag`` gives booleans, with blank as no. ``date`` and
        ``time`` give timestamps, and ``time`` keeps its clock and zone.
    synonyms
        Other headers, separated by commas, the best first. Case, spacing and punctuation do not matter.
    required
        Whether a file must have the column.
    blank
        What becomes of a row with no value: ``keep`` it, ``drop`` it, or ``refuse`` the file.
    units
        The units accepted. The first is the clean one.
    low, high
        The possible values, in the clean unit.
    typical
        Where the median should lie. Outside it, an unstated unit is not assumed.
    choices
        Each clean value with its other spellings, separated by commas. The key ``""`` means blank, and
        lets unknown values be read so too. A flag's keys are "yes" and "no".
    unless, last_resort
        Words, separated by commas, that rule a header out ("dew") or let it serve only alone ("air").
    codes
        Values, each with the words that stand for it, separated by commas. The key ``""`` means blank.
    instead
        The column that lets a file do without this one, although it is required.
    deferred
        Whether a fault leaves the column out of the table, and stops only an analysis that requires it.
    """

    name: str
    meaning: str = ""
    type: Literal["number", "count", "age", "degrees", "text", "id", "choice", "flag", "date", "time"] = (
        "number"
    )
    synonyms: str = ""
    required: bool = False
    blank: Literal["keep", "drop", "refuse"] = "keep"
    units: tuple[Unit, ...] = ()
    low: float = -inf
    high: float = inf
    typical: tuple[float, float] = (-inf, inf)
    choices: Mapping[str, str] = field(default_factory=dict)
    unless: str = ""
    last_resort: str = ""
    codes: Mapping[str, str] = field(default_factory=dict)
    instead: str = ""
    deferred: bool = False


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of file.

    `one_of` lists the groups of columns that can give a position, of which each row needs one. A `series`
    is the record of one site through `time`.
    """

    name: str
    meaning: str
    columns: tuple[Column, ...]
    one_of: tuple[tuple[str, ...], ...] = ()
    series: bool = False

    def needs(self, column: Column) -> bool:
        """Whether a column is required, or is part of a position."""
        return column.required or any(column.name in group for group in self.one_of)

    def order(self) -> list[str]:
        """Return the columns that a table may have. `month` is there only for dates that lack their day."""
        return [name for c in self.columns for name in ([c.name, "month"] if c.name == "year" else [c.name])]


def listed(words: str) -> list[str]:
    """Split a list that is written with commas."""
    return [word.strip() for word in words.split(",") if word.strip()]


# fmt: off
WATERBODY = Column(
    "waterbody", "Lake or stream", "text",
    "waterbody name, water, water name, lake, lake name, stream, stream name, river, river name, pond, "
    "creek, reservoir, loch, lac, Gewässer, location, site, site name",
    unless="C, F, m, km, ha, acres",
)
SPECIES = Column(
    "species", "Species", "text",
    "species name, common name, species code, fish species, spp, sp, spp code, taxon, scientific name, "
    "individual taxon canonical name, espèce, Fischart, Art, especie, spec code, sp code, species id",
)
LENGTH_MM = Column(
    "length_mm", "Length of the fish", "number",
    "total length, TL, length, fork length, FL, fish length, body length, len, lgth, lngth, tot length, "
    "standard length, SL, longueur, Länge, lengde, longitud, L, size, length class, length group, length bin",
    required=True, units=LENGTH, low=1, high=5000, typical=(40, 2000),
    unless="reach, site, net, stream, section, head, otolith, scale, fin, tag, mesh, sample",
    last_resort="mean, average, avg, min, max, minimum, maximum, calculated",
)
WEIGHT_G = Column(
    "weight_g", "Weight of the fish", "number",
    "weight, mass, wt, wgt, fish weight, body weight, body mass, wet weight, total weight, round weight, "
    "poids, masse, Gewicht, vekt, peso, W",
    units=WEIGHT, low=0.001, high=1e6, typical=(1, 50_000),
    unless="gonad, otolith, liver, stomach, tag, bulk, batch, dry, relative, standard",
)
AGE = Column(
    "age", "Age in years", "age",
    "final age, consensus age, fish age, total age, age class, age group, otolith age, scale age, "
    "estimated age, age at capture, Alter, alder, edad",
    units=YEARS, low=0, high=200, unless="days, weeks, months, ocean, sea, freshwater",
)
READERS = tuple(
    replace(AGE, name=f"reader_{n}", meaning=f"Age given by the {nth} reader",
            synonyms=f"reader {n} age, age reader {n}, reader {letter}, age {n}, read {n}, ager {n}, R{n}")
    for n, nth, letter in ((1, "first", "A"), (2, "second", "B"))
)
SEX = Column(
    "sex", "Sex", "choice", "gender, sex code, sexe, sexo, Geschlecht",
    choices={
        "F": "female, fem, femelle, weiblich, W, hembra, ♀",
        "M": "male, mâle, männlich, macho, ♂",
        "": "U, und, undetermined, unsexed, indeterminate, I, imm, immature, J, juv, juvenile",
    },
)
MESH_MM = Column(
    "mesh_mm", "Mesh of the gill-net panel", "number", "mesh, mesh size, bar mesh, stretch mesh, panel mesh",
    units=LENGTH, low=1, high=1000, typical=(8, 400),
)
REACH = Column(
    "reach", "Reach, section or site within the water", "text",
    "reach name, reach id, reach no, section, section name, section id, segment, station, station id, "
    "site, site name, site id, site code, site no, site number, location",
    unless="length, width, area, m, km, ft", deferred=True,
)
DATE = Column(
    "date", "Date of capture, which may be only a year or a month", "date",
    "sample date, capture date, survey date, catch date, collection date, date sampled, date caught, "
    "date collected, event date, date time, timestamp, Datum, fecha, dato",
    unless="birth, hatch, stocked, stocking, entry, entered, modified, updated, aged, read, release, tagging",
)
YEAR = Column(
    "year", "Year", "count", "yr, yyyy, sample year, survey year, capture year, année, Jahr, año",
    low=1800, high=2200, unless="class, brood, birth, hatch, stocked", deferred=True,
)
COUNT = Column(
    "count", "Fish that the row stands for, or 0 for an empty net", "count",
    "frequency, freq, quantity, qty, number of fish, no of fish, num fish, number caught, no caught, "
    "number marked, fish count, individual count, catch",
    low=0, high=1e9, deferred=True,
)
GEAR = Column(
    "gear", "Gear", "text", "gear type, capture gear, method, capture method, sampling method, net type"
)
_ORDINALS = ("first, 1st, I", "second, 2nd, II", "third, 3rd, III", "fourth, 4th, IV", "fifth, 5th, V")
PASS = Column(
    "pass", "Pass of a depletion survey", "count",
    "pass no, pass number, pass num, EF pass, electrofishing pass, removal pass, run, run no, run number",
    codes={str(n): f"{nth}, P{n}, pass {n}, pass{n}, run {n}, run{n}" for n, nth in enumerate(_ORDINALS, 1)},
    low=1, high=100, deferred=True,
)
SAMPLE = Column(
    "sample", "The net, haul or visit", "id",
    "sample id, sample no, sample number, net id, net, net no, net number, set id, set, set no, haul, "
    "effort id, event id, visit id, survey id, UID",
    deferred=True,
)
EFFORT = Column(
    "effort", "Effort, in any one unit for each gear", "number",
    "units of effort, sampling effort, fishing effort, total effort, net nights, number of net nights, "
    "trap nights, hours fished, shock time, shock seconds, shocking time, effort s, effort sec, "
    "effort seconds, effort min, effort minutes, effort h, effort hr, effort hrs, effort hours, "
    "EF time, EF seconds, electrofishing time, electrofishing seconds, seconds fished, minutes fished",
    low=0, high=1e9, deferred=True,
)
AREA_M2 = Column(
    "area_m2", "Area sampled", "number",
    "area sampled, sampled area, area fished, fished area, site area, reach area, section area, "
    "wetted area, area",
    units=PLOT, low=0.1, high=1e9, typical=(5, 1e6), unless="lake, drainage, watershed, catchment, basin",
    deferred=True,
)
STATUS = Column(
    "status", "State of the fish", "choice",
    "fish status, fate, current fate, current status, fate code, event type name",
    choices={
        "released": "release, tagged, tagging, mark",
        "alive": "live, active, A, observation, recapture, passive recapture",
        "dead": "mort, mortality, died, deceased, harvested, recovery",
        "shed": "shed tag, tag shed, expelled, dropped",
    },
)
_AT_RELEASE = "release, released, tagging, tagged"
TIME = Column(
    "time", "Date, or date and time", "time",
    "date time, timestamp, date and time, ISO 8601, local time, date heure, Datum Zeit, fecha tiempo, "
    "fecha hora, data hora, data ora, fix time, detection time, date, sample date, survey date, fix date, "
    "detection date, tracking date, Datum, fecha, dato",
    required=True, blank="drop", unless="series", last_resort=f"{_AT_RELEASE}, modified, download, upload",
)


def _tally(name: str, meaning: str, synonyms: str, required: bool = True) -> Column:
    return Column(name, meaning, "number", synonyms, required=required, low=0, high=1e9)


FISH = Kind("fish", "One row for each fish caught, or for each tally of fish.", (
    WATERBODY,
    REACH,
    SPECIES,
    Column("stage", "Life stage", "text", "life stage, life history stage", deferred=True),
    DATE,
    YEAR,
    Column("season", "Season, where there is no date", "text", deferred=True),
    replace(LENGTH_MM, instead="count"),
    COUNT,
    WEIGHT_G,
    AGE,
    *READERS,
    SEX,
    GEAR,
    MESH_MM,
    PASS,
    Column("passes", "Passes made, with any that caught nothing", "count",
           "number of passes, no of passes, n passes, num passes, total passes, number of runs",
           low=1, high=100, deferred=True),
    Column("run", "Run of a mark-recapture survey", "choice", "run type, mark recap, mark or recapture",
           choices={"mark": "marking, M, mark run, marking run, 1, run 1, first, 1st",
                    "recapture": "recap, R, recap run, recapture run, 2, run 2, second, 2nd"}, deferred=True),
    Column("marked", "Whether the fish was given a mark", "flag",
           "clipped, fin clipped, is marked, mark applied",
           choices={"yes": "M, marked, clipped", "no": "unmarked, unclipped"}, deferred=True),
    Column("recaptured", "Whether the fish bore a mark", "flag", "recapture, recap, is recapture",
           choices={"yes": "R, recap, recapture, recaptured", "no": "new, unmarked"}),
    Column("tag", "The fish's own tag", "id",
           "tag id, tag no, tag number, tag code, PIT tag, PIT, PIT number, PIT no, PIT id, PIT code, "
           "PIT tag number, PIT tag id, Floy tag, Floy",
           codes={"": "none, no, N, NT, no tag, untagged, unknown, 0"}, deferred=True),
    SAMPLE,
    EFFORT,
    Column("area_ha", "Area of the water", "number", "surface area, lake area, water area",
           units=AREA, low=1e-4, high=1e7),
    AREA_M2,
))
SAMPLES = Kind("samples", "One row for each net, haul or visit, even if it caught nothing.", (
    replace(SAMPLE, required=True, blank="drop", deferred=False),
    WATERBODY, REACH, DATE, YEAR, GEAR, EFFORT, AREA_M2,
    # Here a "run" is more often a haul, and must not turn nets into passes.
    replace(PASS, synonyms=PASS.synonyms.partition(", run")[0]),
))
MARKS = Kind("marks", "One row for each fish marked and released, or for each tally.", (
    WATERBODY, SPECIES, LENGTH_MM, COUNT,
))
LAKES = Kind("lakes", "One row for each lake and year. A blank means not measured, and 0 means none.", (
    replace(WATERBODY, name="lake", meaning="Lake", synonyms="waterbody, " + WATERBODY.synonyms,
            required=True, blank="refuse"),
    Column("year", "Year", "count", "yr", required=True, blank="refuse", low=1800, high=2200),
    Column("period", "Before or after the barrier", "choice", "phase, before after", required=True,
           blank="refuse", choices={"before": "pre, pre-barrier", "after": "post, post-barrier"}),
    _tally("stocked", "Fish stocked", "number stocked, no stocked, fish stocked, stocking"),
    *(_tally(f"trap_age_{age}", f"Fish of age {age} in the trap nets", f"trap {age}, age {age}")
      for age in range(1, 5)),
    _tally("trap_wild", "Wild fish in the trap nets", "wild, wild fish", required=False),
    _tally("trap_nights", "Trap-net nights", "net nights, nights, trap effort"),
    _tally("creeled", "Fish kept by anglers", "creel, kept, harvest, harvested"),
    _tally("released", "Fish released by anglers", "number released, no released, fish released"),
    _tally("trips", "Angler trips", "angler trips, angling trips"),
    Column("blocked", "Whether the lake got a barrier", "flag", "barrier, outlet",
           choices={"yes": "blocked", "no": "unblocked, open, control"}),
    _tally("trophies", "Trophy fish caught", "trophy, trophy fish", required=False),
))
FISH_ID = Column(
    "fish_id", "The fish or its tag", "id",
    "individual local identifier, fish, fish no, fish number, animal id, individual id, individual, "
    "tag id, tag, tag no, tag number, tag code, PIT tag, PIT, HEX tag id, DEC tag id, transmitter, "
    "transmitter id, tag local identifier, unique id, unique, unique no, unique number, id, name",
    required=True, blank="drop",
)
STATION = Column(
    "station", "The fixed receiver or antenna", "text",
    "station name, station id, SCD, event site code value, event site code, site code value, site code, "
    "site, site name, site id, receiver, receiver id, reader id, reader, antenna, antenna id, ANT",
)
_PLACE = (
    Column("longitude", "Degrees east", "degrees", "lon, long, lng, location long, decimal longitude",
           low=-180, high=180, last_resort=_AT_RELEASE),
    Column("latitude", "Degrees north", "degrees", "lat, location lat, decimal latitude",
           low=-90, high=90, last_resort=_AT_RELEASE),
    Column("x", "Easting, in the units of `crs`", "number",
           "easting, UTM x, UTM easting, UTM E, x coord, point x"),
    Column("y", "Northing, in the units of `crs`", "number",
           "northing, UTM y, UTM northing, UTM N, y coord, point y"),
    Column("river_km", "Distance from the mouth", "number", "rkm, km, RM, distance from mouth, from mouth",
           units=DISTANCE, low=-10_000, high=10_000, unless="moved, movement, travelled, traveled, range"),
)
_POSITIONS = (("longitude", "latitude"), ("x", "y"), ("river_km",))
_TAGGED = (
    replace(LENGTH_MM, required=False),
    WEIGHT_G,
    AGE,
    Column("release_date", "When the fish was released", "time",
           "date released, release time, release date time, tagging date, date tagged, tag date",
           unless="event", deferred=True),
)
FIXES = Kind("fixes", "One row for each time that a tagged fish was located or detected.", (
    FISH_ID,
    replace(TIME, blank="keep",
            synonyms=f"ARR, event date time value, obs time value, {TIME.synonyms}, scan date"),
    *_PLACE,
    STATION,
    Column("duration_s", "Seconds for which the tag was heard", "number", "DUR", low=0, high=1e8,
           deferred=True),
    replace(SPECIES, synonyms=f"{SPECIES.synonyms}, mark species name"),
    STATUS,
    *_TAGGED,
), one_of=(*_POSITIONS, ("station",)))
STATIONS = Kind("stations", "One row for each fixed receiver or antenna.", (
    replace(STATION, synonyms=f"{STATION.synonyms}, name, id", required=True, blank="drop"),
    Column("array", "The group of stations that count as one", "text", "array name, array id, group, gate"),
    *_PLACE,
), one_of=_POSITIONS)
TAGS = Kind("tags", "One row for each of your own tags. A bare list needs no header.", (
    FISH_ID, SPECIES, *_TAGGED,
))
TEMPERATURES = Kind("temperature", "One row for each reading of a logger or gauge.", (
    TIME,
    Column("temperature_c", "Water temperature", "number",
           "water temperature, water temp, temperature water, temp water, stream temperature, stream temp, "
           "wtemp, wtemp inst, temperature, temp, mean temperature, mean temp, Tmean, Wassertemperatur, "
           "Temperatur, "
           "temperatura, T, Value/Valeur, value",
           required=True, blank="drop", units=TEMPERATURE, low=-50, high=80, typical=(-5, 30),
           unless="dew, soil, internal, battery", last_resort="air, baro, max, min, maximum, minimum"),
), series=True)
DISCHARGES = Kind("discharge", "One row for each reading of a gauge.", (
    TIME,
    Column("discharge_m3s", "Discharge", "number",
           "discharge, flow, streamflow, mean discharge, mean flow, flow rate, flow inst, Q, débit, Abfluss, "
           "caudal, cfs, cms, Value/Valeur, value",
           codes={"0": "dry, ZFl, zero flow, no flow"},
           required=True, blank="drop", units=DISCHARGE, low=-10_000, high=500_000,
           last_resort="max, min, maximum, minimum, peak"),
), series=True)
_METRES = (Unit("m", f"m|{METRE}"), Unit("km", f"km|kilo{METRE}", 1000), Unit("ft", FEET, 0.3048),
           Unit("miles", "mi|miles?", 1609.344))
REACHES = Kind("reaches", "One row for each reach of a river.", (
    Column("reach", "Name of the reach", "id", "reach name, reach id, name, section, segment, site, id",
           required=True, blank="refuse"),
    Column("below", "The reach that it flows into; blank at the outlet", "id",
           "reach below, downstream, downstream reach, flows into, flows to, drains to, next down",
           required=True),
    Column("length_m", "Length of the reach", "number", "length, reach length", required=True,
           blank="refuse", units=_METRES, low=1, high=1e6, typical=(20, 1e6)),
    Column("width_m", "Wetted width", "number", "width, wetted width, mean width, reach width", required=True,
           blank="refuse", units=_METRES, low=0.1, high=1e4),
    _tally("stocked_fry", "Fry stocked in it each spring", "fry stocked, stocked, fry, stocking", False),
    Column("passage", "Share of fish that can pass upstream into it", "number",
           "upstream passage, passability", low=0, high=1),
    Column("capacity_per_ha", "The most late-summer fry that a hectare holds", "number",
           "capacity, carrying capacity", low=1, high=1e6),
    Column("incubation_success", "Share of eggs that emerge as fry", "number", "incubation, egg survival",
           low=0, high=1),
))
# fmt: on

KINDS = {
    kind.name: kind
    for kind in (FISH, SAMPLES, MARKS, LAKES, FIXES, STATIONS, TAGS, TEMPERATURES, DISCHARGES, REACHES)
}


def describe() -> str:
    """Return the kinds, their columns and the limits as Markdown, for the manual."""
    lines = []
    for kind in KINDS.values():
        groups = ", or ".join(" and ".join(f"`{name}`" for name in group) for group in kind.one_of)
        lines += [f"**`{kind.name}`.** {kind.meaning}" + (f" It needs {groups}." if groups else ""), ""]
        lines += ["| Column | Meaning | Other headers | Values |", "|---|---|---|---|"]
        for column in kind.columns:
            name = f"`{column.name}`" + (
                f" (or `{column.instead}`)" if column.instead else " (required)" * column.required
            )
            lines.append(f"| {name} | {column.meaning} | {column.synonyms} | {_values(column)} |")
        lines.append("")
    return "\n".join([*lines, limits.describe()])


def _values(column: Column) -> str:
    if column.type == "flag":
        return "yes or no"
    if column.high == inf:
        return ", ".join(filter(None, column.choices))
    symbols = [unit.symbol for unit in column.units]
    digits = "g" if column.name == "year" else ",.10g"
    span = " ".join([f"{column.low:{digits}} to {column.high:{digits}}", *symbols[:1]])
    return span + (f"; also read in {', '.join(symbols[1:])}" if symbols[1:] else "")
