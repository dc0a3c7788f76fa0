"""Leave out the rows that an agency's file marks as another site, quantity or statistic."""

import re

import numpy as np

from . import headers
from .cells import quoted
from .file_parameters import folded
from .layout import Layout
from .log import Log, either
from .rows import Body

_SITE = (
    "site no, monitoring location id, site, site id, site name, site code, station, station id, "
    "station number, station name, location, logger, logger id"
)
_QUANTITY = "parameter code, parameter, parameter name, variable, characteristic name"
_STATISTIC = "statistic id, stat cd"
# The Water Survey of Canada numbers its quantities one way in daily files, and another in its web service.
_CANADA = {
    "PARAM": {"1": "discharge (m3/s)", "2": "water level"},
    "Parameter/Paramètre": {
        **dict.fromkeys(["6", "47"], "discharge (m3/s)"),
        **dict.fromkeys(["3", "46"], "water level"),
        "5": "water temperature (C)",
    },
}
HELPERS = (_QUANTITY, _STATISTIC, "visible", *_CANADA)
"""The names of columns, besides the site, that decide which rows are read."""


def site_position(layout: Layout) -> int | None:
    canadian = any(layout.find(name) is not None for name in _CANADA)
    return layout.find(_SITE + ", ID" * canadian)


def choose_rows(layout: Layout, body: Body, log: Log) -> None:
    """Keep to one site and one quantity of a series, and to the fixes that Movebank shows."""
    if (at := layout.find("visible")) is not None and layout.find("location-long") is not None:
        hidden = body.columns[at].test(lambda text: text.lower() == "false")
        body.leave_out(body.columns[at].each(hidden), "marked in Movebank as outliers")
    if not log.parameters.kind.series:
        return
    if (site := site_position(layout)) is not None and (chosen := log.parameters.get("site")):
        sites = body.columns[site]
        wanted = sites.texts == chosen
        wanted = wanted if wanted.any() else sites.test(lambda text: folded(text) == folded(chosen))
        if not wanted.any():
            hints = either(log.hint("site", name) for name in sites.texts[sites.filled][:20])
            raise log.error(f'there is no site "{chosen}", only {quoted(sites.texts, 20)}. Use {hints}.')
        log.parameters.serve("site")
        body.leave_out(~wanted[sites.codes], "other sites")
    _keep_one_quantity(layout, body, log)
    if (at := layout.find(_STATISTIC)) is not None:
        codes = body.columns[at]
        mean, extreme = (codes.test(re.compile(f"0*{code}").fullmatch) for code in ("3", "[12]"))
        if mean.any():
            body.leave_out((~mean & codes.filled)[codes.codes], "statistics other than the daily mean")
        else:
            body.leave_out(extreme[codes.codes], "daily maxima and minima")


def _keep_one_quantity(layout: Layout, body: Body, log: Log) -> None:
    """Agencies stack several quantities under "Value", and name each row's in another column."""
    at = layout.find(", ".join([*_CANADA, _QUANTITY]))
    if at is None or layout.find("value, Value/Valeur") is None or not len(body.rows):
        return
    body.used.add(at)
    cells, column = body.columns[at], log.parameters.kind.columns[-1]
    codes = next((codes for name, codes in _CANADA.items() if layout.find(name) == at), {})
    # A spreadsheet strips the zeros from a code such as 00060.
    names = [codes.get(text, text.zfill(5) if text.isdecimal() else text) for text in cells.texts]
    claims = [headers.match(name, column) for name in names]
    ranks = np.array([claim.rank[0] if claim else np.inf for claim in claims])
    if ranks.min() > headers.LOOSE and (codes or column.name not in log.parameters.columns):
        named = quoted(codes.get(text, text) for text in cells.texts)
        raise log.error(f'column "{cells.header}" names {named}, and no {column.meaning.lower()}.')
    body.unit = best.unit if (best := claims[ranks.argmin()]) else None
    others = (ranks > ranks.min()) | [bool(claim and claim.unit != body.unit) for claim in claims]
    body.leave_out(others[cells.codes], f"other quantities ({quoted(cells.texts[others])})")
