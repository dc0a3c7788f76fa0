"""Which standard lengths and weights apply to a species in a water.

The figures are the cited authors', model-transcribed from their compilation in FSA 0.10.0.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from analysis.errors import InputError, suggest
from analysis.inputs.file_parameters import as_flag, folded, typable

HABITATS = ("lake", "stream")
_LENGTH_NAMES = ("stock", "quality", "preferred", "memorable", "trophy")


class Standard(NamedTuple):
    """Total lengths in mm from stock up, and `weight`: a, b and the least length. Either may be empty."""

    name: str
    lengths: tuple[float, ...] = ()
    weight: tuple[float, ...] = ()
    source: str = ""


_CUTTHROAT, _RAINBOW = (200, 350, 450, 600, 750), (250, 400, 500, 650, 800)
# fmt: off
BUILT_IN = {standard.name: standard for standard in (
    Standard("brook trout, lake", (200, 300, 400, 500, 600), (-5.186, 3.103, 120),
             "Hyatt 2000; Hyatt and Hubert 2001"),
    Standard("brook trout, stream", (130, 200), (-5.186, 3.103, 120), "Anderson 1980; Hyatt and Hubert 2001"),
    Standard("brown trout, lake", (200, 300, 400, 500, 600), (-5.422, 3.194, 140), "Hyatt and Hubert 2001"),
    Standard("brown trout, stream", (150, 230, 300, 380, 460), (-4.867, 2.96, 140),
             "Milewski and Brown 1994"),
    Standard("bull trout", (200, 400, 500, 650, 800), (-5.327, 3.115, 120),
             "Hyatt 2000; Hyatt and Hubert 2000"),
    Standard("cutthroat trout, lake", _CUTTHROAT, (-5.192, 3.086, 130), "Kruse and Hubert 1997"),
    Standard("cutthroat trout, stream", _CUTTHROAT, (-5.189, 3.099, 130), "Kruse and Hubert 1997"),
    Standard("golden trout", (200, 250, 350, 450, 550), (-5.088, 3.041, 120),
             "Hyatt 2000; Hyatt and Hubert 2000"),
    Standard("lake trout", (300, 500, 650, 800, 1000), (-5.681, 3.246, 280),
             "Hubert et al. 1994; Piccolo et al. 1993"),
    Standard("rainbow trout, lake", _RAINBOW, (-4.898, 2.99, 120), "Simpkins and Hubert 1996"),
    Standard("rainbow trout, stream", _RAINBOW, (-5.023, 3.024, 120), "Simpkins and Hubert 1996"),
    Standard("arctic grayling", (200, 300, 400, 500, 550), (-5.241, 3.083, 150),
             "Hyatt 2000; Gilham et al. 2021"),
)}
# BT, BRT and the like are absent because agencies use them for different species.
_NAMES = {
    "brook trout": r"(eastern )?brook( trout| charr?)?|s(alvelinus)? fontinalis|bkt|ebt|safo",
    "brown trout": r"brown( trout)?|s(almo)? trutta( fario)?|bnt|brn|satr",
    "bull trout": r"bull trout|s(alvelinus)? confluentus|blt|saco",
    "cutthroat trout": r"((yellowstone|westslope|bonneville|colorado river|rio grande|greenback|lahontan"
                       r"|snake river|coastal) )?cutthroat( trout)?"
                       r"|o(ncorhynchus)? clarkii?( bouvieri| lewisi| utah| clarkii?)?"
                       r"|cut|ctt|yct|wct|bct|oncl",
    "golden trout": r"golden trout|o(ncorhynchus)? (mykiss )?aguabonita|gdt",
    "lake trout": r"lake (trout|charr?)|s(alvelinus)? namaycush|lkt|lat|sana",
    "rainbow trout": r"rainbow( trout)?|o(ncorhynchus)? mykiss|rbt|onmy",
    "arctic grayling": r"arctic grayling|t(hymallus)? arcticus|arg|thar",
}
# fmt: on
_WATERS = {
    "lake": r"\b(lake|pond|reservoir|loch|lough|lac|tarn)\b",
    "stream": r"\b(creek|river|stream|brook|fork|burn|beck|run|branch)\b",
}


def common_name(species: str) -> str:
    """Return the built-in species that a name or code stands for, or nothing."""
    plain = " ".join(re.findall(r"\w+", species.casefold().replace("_", " ")))
    plain = re.sub(r" (l|linnaeus|walbaum|mitchill|richardson|wild|hatchery)( \d{4})?$", "", plain)
    plain = re.sub(r"^trout (.*)", r"\1 trout", plain)
    return next((name for name, pattern in _NAMES.items() if re.fullmatch(pattern, plain)), "")


def is_salmonid(species: str) -> bool:
    return bool(
        common_name(species) or re.search(r"trout\b(?!.perch)|salmo|\bcharr?\b|grayling", species, re.I)
    )


class Choices:
    """The parameter `standards`. An entry's key is a species, a water, `water.species`, or empty for all."""

    def __init__(self, given: str | Mapping[str, Any] | None) -> None:
        if isinstance(given, str):
            pairs = [entry.rpartition("=") for entry in given.split(";") if entry.strip()]
            given = {key.strip(): value.strip() for key, _, value in pairs}
        self.texts = {str(key): _as_text(value) for key, value in (given or {}).items()}
        self._entries = {folded(key): _parse(key, text) for key, text in self.texts.items()}
        self.unused = set(self._entries)

    def hint(self, key: str, value: str) -> str:
        """Return the ``-p`` that adds an entry to those already given."""
        entries = [f"{k}={v}" if k else v for k, v in (self.texts | {key: value}).items()]
        return as_flag("standards", "; ".join(map(typable, entries)))

    def find(self, water: str, species: str) -> tuple[Standard | None, str]:
        """Return the standard, and how lake or stream was settled: "name", "unknown", or not an issue."""
        keys = [
            key for key in map(folded, (f"{water}.{species}", species, water, "")) if key in self._entries
        ]
        self.unused -= set(keys)
        said = [self._entries[key] for key in keys]
        chosen = next((what for what, _ in said if what), common_name(species))
        if isinstance(chosen, Standard) or chosen in ("", "none", *BUILT_IN):
            return chosen if isinstance(chosen, Standard) else BUILT_IN.get(chosen), ""
        if habitat := next((habitat for _, habitat in said if habitat), ""):
            return BUILT_IN[f"{chosen}, {habitat}"], ""
        named = [habitat for habitat, words in _WATERS.items() if re.search(words, water, re.I)]
        if len(named) == 1:
            return BUILT_IN[f"{chosen}, {named[0]}"], "name"
        lake, stream = (BUILT_IN[f"{chosen}, {habitat}"] for habitat in HABITATS)
        lengths, weight = lake.lengths * (lake.lengths == stream.lengths), lake.weight
        return Standard(chosen, lengths, weight * (weight == stream.weight), lake.source), "unknown"


def _as_text(value: Any) -> str:
    if isinstance(value, Mapping):
        order = ("lengths_mm", *_LENGTH_NAMES, "a", "b", "least_length_mm")
        for key in value.keys() - set(order):
            raise InputError(f'A standard has no "{key}". Its parts are {", ".join(order)}.')
        if (named := [name for name in _LENGTH_NAMES if name in value]) != [*_LENGTH_NAMES[: len(named)]]:
            raise InputError(f"Give a standard's lengths without a gap: {', '.join(_LENGTH_NAMES)}.")
        value = [value[key] for key in order if key in value]
    return ", ".join(map(_as_text, value)) if isinstance(value, list | tuple) else str(value)


def _parse(key: str, text: str) -> tuple[Standard | str, str]:
    """Return the species or the numbers that an entry gives, and its habitat."""
    if re.fullmatch(r"\[?(-?\d+(\.\d+)?([ ,]+|\]?$))+", text) and key:
        figures = [float(figure) for figure in re.findall(r"-?[\d.]+", text)]
        split = next((at for at, figure in enumerate(figures) if figure < 0), len(figures))
        lengths, weight = figures[:split], figures[split:]
        rising = len(lengths) in (0, 2, 3, 4, 5) and all(20 <= a < b for a, b in pairwise(lengths))
        if not rising or (weight and not (len(weight) in (2, 3) and weight[0] < -3 and 2 < weight[1] < 4)):
            raise InputError(
                f'The standard for "{key}" needs two to five rising lengths in mm, or a, b and the least '
                "length for grams and mm, or both, as in 130, 200, -5.186, 3.103, 120."
            )
        return Standard("your own", tuple(lengths), (*weight, 0)[:3] if weight else ()), ""
    name, habitat = re.fullmatch(r"(.*?)[ ,(]*(\blake|\bstream|)\)?", text.casefold(), re.S).groups()  # type: ignore[union-attr]
    if name and not (key and (name == "none" or common_name(name))):
        advice = suggest(name, _NAMES) if key and not common_name(name) else "Write it as SPECIES=standard."
        raise InputError(f'There is no standard "{text}". {advice}')
    return common_name(name) or name, habitat
