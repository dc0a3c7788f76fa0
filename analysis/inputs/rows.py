"""Load the columns that might be needed, and leave out the rows that are not records."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from .additions import SPREADS
from .cells import Cells, counted, quoted
from .layout import Layout
from .log import Log
from .units import Unit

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
_OF_ONE_FIX = ("status", "longitude", "latitude", "x", "y")
_REMARK = re.compile(r"\S+ \S+ \S|\S+:|\*")


class Body:
    """The rows below the header, as the `Cells` at each position loaded. Those in `used` give values.

    The `telling` columns show whether a row is a record. `clean` holds the cells of each clean column once it
    is chosen, `offered` the values among which `keep` chose, and `unit` any that the rows' quantity implies.
    """

    def __init__(self, layout: Layout, telling: set[int], others: set[int], log: Log):
        self.log = log
        self.used = set(layout.spread)
        self.clean: dict[str, Cells] = {}
        self.offered: dict[str, list[str]] = {}
        self.unit: Unit | None = None
        first = next((at for at, header in enumerate(layout.headers) if header), 0)
        self.telling = sorted((telling | {0, first, *layout.spread}) - set(layout.added))
        loaded = sorted((others | {*self.telling}) - set(layout.added))
        frame = layout.sheet.body(layout.last_row, layout.width, loaded)
        self.rows = np.arange(len(frame[0])) + layout.last_row + 1
        names = [header or f"#{at + 1}" for at, header in enumerate(layout.headers)]
        self.columns = {at: Cells.of(names[at], self.rows, frame.pop(at)) for at in list(frame)}
        for at, text in layout.added.items():
            self.columns[at] = Cells.of(layout.headers[at], self.rows, np.full(len(self.rows), text, object))
        self.leave_out(self._filled() == 0, "nothing in the columns read")
        if len(self.rows):
            self._leave_out_furniture(telling - set(layout.added), layout.titles())

    def leave_out(self, unwanted: np.ndarray, why: str) -> None:
        """Remove rows, and note how many and why."""
        if unwanted.any():
            self.log.note(f"Left out {counted(self.rows[unwanted])}: {why}.")
            self.rows = self.rows[~unwanted]
            self.columns = {at: cells.only(~unwanted) for at, cells in self.columns.items()}
            self.clean = {name: cells.only(~unwanted) for name, cells in self.clean.items()}

    def stack(self, layout: Layout) -> None:
        """In a sheet with a column for each date or pass, make a row of each cell under them."""
        if not layout.spread:
            return
        label, value, _ = next(spread for spread in SPREADS if set(spread[:2]) <= set(layout.matches))
        label_at, value_at = layout.positions(label)[0], layout.positions(value)[0]
        once = {at for name in (label, value, *_OF_ONE_FIX) for at in layout.positions(name)}
        self.log.step = step = 10 ** len(str(self.rows.max()))
        values = {at: cells.values for at, cells in self.columns.items() if at not in layout.spread}
        own = pd.DataFrame(values, self.rows, dtype=object)
        blocks = [] if value_at in layout.added else [own]
        for n, (at, text) in enumerate(layout.spread.items(), 1):
            block = own.set_axis(self.rows + n * step)
            block[list(once)] = ""
            block[label_at], block[value_at] = text, self.columns[at].values
            blocks.append(block[~self.columns[at].blank])
        whole = pd.concat(blocks)
        whole = whole.iloc[np.argsort(whole.index % step, kind="stable")]
        self.rows = whole.index.to_numpy()
        self.columns = {at: Cells.of(layout.headers[at], self.rows, whole[at].to_numpy(object)) for at in own}
        self.log.note(
            f"Each cell under {quoted(layout.headers[at] for at in layout.spread)} is a row, with that "
            f"{label} and its own {value}. Those of the first are numbered from {step + 1:,}, and so on."
        )

    def _leave_out_furniture(self, positions: set[int], above: list[str]) -> None:
        """Remove repeated headers, comments, totals and footnotes."""
        repeats = [c.each(c.texts == c.header) for at, c in self.columns.items() if at in positions]
        again = np.sum(repeats, axis=0) >= np.clip(len(repeats), 1, 2)
        if len(repeats) > 1 and again.any():
            titled = np.append(again[1:], False) & (self._filled() == 1)
            if titles := [text for text in self._labels().values[titled] if text not in " ".join(above)]:
                self.log.warn(
                    f"The blocks under {quoted(titles)} were pooled with the first. If they are other waters "
                    "or years, say so in a column."
                )
                again |= titled & ~self._labels().blank
        self.leave_out(again, "the header again")

        labels = self._labels()
        if not labels.filled.any():
            return

        def labelled(test: Callable[[str], object]) -> np.ndarray:
            return labels.each(labels.test(test))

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
        examples = quoted(dict.fromkeys(labels.texts[labels.codes[unwanted]]), 3)
        self.leave_out(unwanted, f"totals or remarks ({examples})")

    def _filled(self) -> np.ndarray:
        return np.array([~self.columns[at].blank for at in self.telling]).sum(axis=0, dtype=np.int16)

    def _labels(self) -> Cells:
        """Return each row's first filled cell, or a blank where that starts with a digit."""
        texts, codes, waiting = [""], np.zeros(len(self.rows), int), np.ones(len(self.rows), bool)
        for cells in map(self.columns.__getitem__, self.telling):
            if waiting.any():
                wordy = waiting & cells.each(cells.wordy)
                codes[wordy] = (len(texts) + np.cumsum(cells.wordy) - 1)[cells.codes[wordy]]
                texts.extend(cells.texts[cells.wordy])
                waiting &= cells.blank
        merged, distinct = pd.factorize(np.array(texts, dtype=object))
        return Cells("", self.rows, merged[codes], distinct)
