"""Load the columns that might be needed, and leave out the rows that are not records."""

import re
from collections.abc import Callable

import numpy as np

from . import headers
from .cells import Cells, Log, counted, quoted
from .layout import Layout

_COMMENT = re.compile(r"#(?: |#|$)|```|Plot Title:")
_TOTAL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|mean|average|avg|median|summe|gesamt|mittelwert|moyenne) ?(?:[:(].*)?"
    r"|.+ (?:totals?|mean|average)|(?:mean|average|avg\.?) (?:length|weight|age|[tf]l)\b.*",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    r"(?:min|max|minimum|maximum|count|n|s\.?[de]|(?:std?\.?|standard) ?(?:dev|err)\w*|range|variance)[.:]?"
    r"|(?:total|mean) .+",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\S+ \S+ \S|\S+:|\*")
SITE = (
    "site no, monitoring location id, site, site id, site name, site code, station, station id, "
    "station number, station name, location, logger, logger id"
)
_QUANTITY = "parameter code, parameter, parameter name, variable, characteristic name"
# A column of flags: the header that marks its agency's files, the flags to leave out, and why.
_FLAGS = {
    "visible": ("location-long", "false", "marked in Movebank as outliers"),
    "PARAM": ("SYM", "2", "water levels"),
    "statistic id": ("parameter code", "0*[12]", "daily maxima and minima"),
}
HELPERS = (SITE, _QUANTITY, *_FLAGS)
"""The names of columns that decide which rows are read."""


class Body:
    """The rows below the header, as the `Cells` at each position loaded. Those in `used` give values."""

    def __init__(self, layout: Layout, positions: set[int], log: Log):
        self.log = log
        self.used: set[int] = set()
        first = next(at for at, header in enumerate(layout.headers) if header)
        frame = layout.sheet.body(layout.last_row, len(layout.headers), sorted(positions | {0, first}))
        self.rows = frame.index.to_numpy()
        self.columns = {
            at: Cells.of(layout.headers[at] or f"#{at + 1}", self.rows, frame.pop(at).to_numpy())
            for at in list(frame)
        }
        self.leave_out(self._filled() == 0, "nothing in the columns read")
        if len(self.rows):
            self._leave_out_furniture(positions)

    def leave_out(self, unwanted: np.ndarray, why: str) -> None:
        """Remove rows, and note how many and why."""
        if unwanted.any():
            self.log.notes.append(f"Left out {counted(self.rows[unwanted])}: {why}.")
            self.rows = self.rows[~unwanted]
            self.columns = {at: cells.only(~unwanted) for at, cells in self.columns.items()}

    def _leave_out_furniture(self, positions: set[int]) -> None:
        """Remove repeated headers, comments, totals and footnotes."""
        repeats = [
            (cells.texts == cells.header)[cells.codes]
            for at, cells in self.columns.items()
            if at in positions
        ]
        self.leave_out(np.sum(repeats, axis=0) >= min(len(repeats), 2), "the header again")

        labels = self._labels()

        def labelled(test: Callable[[str], object]) -> np.ndarray:
            return labels.test(test)[labels.codes]

        filled = self._filled()
        once = np.bincount(labels.codes)[labels.codes] == 1
        comments = labelled(_COMMENT.match) & ((filled == 1) | (once & (filled < filled.max(initial=0))))
        totals = labelled(_TOTAL.fullmatch)
        if totals.sum() > max(len(totals) / 2, 3):
            totals[:] = False  # So many are values, such as "Total" for the type of length.
        # Max could be a fish, so words like it count only below a total or in a row with gaps.
        gaps = filled < filled.max(initial=0) - 1
        totals |= labelled(_STATISTIC.fullmatch) & once & (np.maximum.accumulate(totals) | gaps)
        remarks = (filled == 1) & once & labelled(_REMARK.match)
        footer = np.minimum.accumulate((remarks | totals | comments)[::-1])[::-1] & remarks
        unwanted = comments | totals | footer
        self.leave_out(
            unwanted, f"totals or remarks ({quoted(dict.fromkeys(labels.texts[labels.codes[unwanted]]), 3)})"
        )

    def _filled(self) -> np.ndarray:
        return np.array([~cells.blank for cells in self.columns.values()]).sum(axis=0)

    def _labels(self) -> Cells:
        """Return each row's first filled cell, or a blank where that starts with a digit."""
        labels, waiting = np.full(len(self.rows), "", dtype=object), np.ones(len(self.rows), bool)
        for cells in self.columns.values():
            if waiting.any():
                wordy = waiting & cells.wordy[cells.codes]
                labels[wordy] = cells.texts[cells.codes[wordy]]
                waiting &= cells.blank
        return Cells.of("", self.rows, labels)


def choose_rows(layout: Layout, body: Body, log: Log) -> None:
    """Keep to the site that the user chose, and leave out the rows that an agency marks as something else."""
    site, chosen = layout.find(SITE), log.parameters.get("site")
    if log.parameters.kind.series and site is not None and chosen:
        sites = body.columns[site]
        if chosen not in sites.texts:
            raise log.error(f'there is no site "{chosen}". The file has {quoted(sites.texts, 20)}.')
        body.leave_out(sites.values != chosen, "other sites")
    for name, (mark, unwanted, why) in _FLAGS.items():
        if (at := layout.find(name)) is not None and layout.find(mark) is not None:
            flags = body.columns[at]
            body.leave_out(flags.test(re.compile(unwanted, re.IGNORECASE).fullmatch)[flags.codes], why)
    if log.parameters.kind.series:
        _keep_one_quantity(layout, body, log)


def _keep_one_quantity(layout: Layout, body: Body, log: Log) -> None:
    """Agencies stack several quantities under "Value", and name each row's in another column."""
    if (at := layout.find(_QUANTITY)) is None or layout.find("value") is None or not len(body.rows):
        return
    body.used.add(at)
    cells, column = body.columns[at], log.parameters.kind.columns[-1]
    # A spreadsheet strips the zeros from a code such as 00060.
    claims = [headers.match(text.zfill(5) if text.isdecimal() else text, column) for text in cells.texts]
    ranks = np.array([claim.rank[0] if claim else np.inf for claim in claims])
    if ranks.min() > headers.LOOSE and column.name not in log.parameters.columns:
        raise log.error(
            f'column "{cells.header}" names {quoted(cells.texts)}, and no {column.meaning.lower()}.'
        )
    others = ranks > ranks.min()
    body.leave_out(others[cells.codes], f"other quantities ({quoted(cells.texts[others])})")
