"""Units of measure, and the ways that people spell them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    """A unit. A value is made metric by subtracting ``zero`` and multiplying by ``factor``."""

    symbol: str
    spellings: str
    factor: float = 1.0
    zero: float = 0.0


@lru_cache(maxsize=10_000)
def squash(text: str) -> str:
    """Reduce a name to its plain letters and digits, so that case, spacing and accents do not matter."""
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def find_unit(text: str, units: tuple[Unit, ...]) -> Unit | None:
    """Return the unit that the whole text spells, if any."""
    word = "in" if text.strip() in ('"', "''", "″", "”") else squash(text)
    return next((unit for unit in units if re.fullmatch(unit.spellings, word)), None)


METRE = "met(?:er|re)s?"
PER_SECOND = "(?:per|p)?(?:s|sec|second)1?"
FEET = "ft|feet|foot"

# The first unit of each family is the one that clean tables use.
LENGTH = (
    Unit("mm", f"mm|milli{METRE}"),
    Unit("cm", f"cm|centi{METRE}", 10),
    Unit("in", "in|ins|inch|inches", 25.4),
    Unit("m", f"m|{METRE}", 1000),
)
WEIGHT = (
    Unit("g", "g|gr|gms?|grams?|grammes?"),
    Unit("kg", "kgs?|kilos?|kilograms?", 1000),
    Unit("lb", "lbs?|pounds?", 453.59237),
    Unit("oz", "oz|ounces?", 28.349523125),
    Unit("mg", "mg|milligrams?", 0.001),
)
# A degree sign is often typed as "o", and becomes "Â°" when a file is opened in the wrong encoding.
TEMPERATURE = (
    Unit("°C", "(?:deg|degrees?|grad|o|a)?(?:c|celsius|celcius|centigrade)"),
    Unit("°F", "(?:deg|degrees?|o|a)?(?:f|fahrenheit)", 5 / 9, 32),
    Unit("K", "k|kelvin", 1, 273.15),
)
DISCHARGE = (
    Unit("m³/s", f"cms|cumecs?|(?:ma?3|cu(?:bic)?(?:m|{METRE})){PER_SECOND}"),
    Unit("cfs", f"cfs|cusecs?|(?:fta?3|cu(?:bic)?(?:{FEET})){PER_SECOND}", 0.3048**3),
    Unit("L/s", f"(?:l|lit(?:er|re)s?){PER_SECOND}", 0.001),
    Unit("ML/day", "ml(?:per)?(?:d|day)", 1000 / 86_400),
)
AREA = (
    Unit("ha", "ha|hectares?"),
    Unit("m²", f"m2|sq(?:uare)?(?:m|{METRE})", 1e-4),
    Unit("km²", "km2|sqkm", 100),
    Unit("acres", "ac|acres?", 0.40468564224),
)
PLOT = (
    Unit("m²", AREA[1].spellings),
    Unit("ft²", f"ft2|sq(?:uare)?(?:{FEET})", 0.3048**2),
    Unit("ha", AREA[0].spellings, 10_000),
    Unit("acres", AREA[3].spellings, 4046.8564224),
)
DISTANCE = (
    Unit("km", f"r?km|kilo{METRE}"),
    Unit("m", f"m|{METRE}", 0.001),
    Unit("miles", "mi|miles?|rm", 1.609344),
)
YEARS = (Unit("years", "y|yrs?|years?"),)
