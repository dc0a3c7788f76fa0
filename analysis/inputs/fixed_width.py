"""Split text whose columns are lined up with spaces, where a cell may be blank or hold several words."""

import re
from itertools import pairwise

import numpy as np

from .sheets import Sheet, from_rows

FIXED_WIDTH = "text in columns of fixed width"
_TITLE_LINES = 10


def aligned(data: bytes) -> list[Sheet]:
    """Return the text as cut where every line has a gap, or nothing if it is not laid out so."""
    start = data[:20_000]
    if b"  " not in start or b"\t" in start or b'"' in start:
        return []
    if len(re.findall(rb"(?m)^.*\S  +\S", start)) < min(start.count(b"\n"), 2 * _TITLE_LINES) / 2:
        return []
    lines = data.decode().split("\n")
    ruled = [at for at, line in enumerate(lines) if re.search(r"[^-=\s]", line) and line[0] != "#"]
    if not ruled or max(map(len, lines)) > 2_000:
        return []
    shapes = [re.sub(r"[^\s0]", "x", re.sub(r"\d", "0", lines[at])) for at in ruled]
    # Titles and footnotes are prose, which runs across the gaps.
    last = max((n for n, shape in enumerate(shapes) if "  " in shape.rstrip()), default=0)
    trials = [_cuts(lines[ruled[n]], set(shapes[n + 1 : last + 1])) for n in range(min(last, _TITLE_LINES))]
    if not (cuts := max(trials, key=len, default=[])):
        return []

    def cells(line: str) -> list[str]:
        if re.fullmatch(r"[-=\s]*", line):
            return [""]
        if any(len(line[cut - 1 : cut + 1].strip()) == 2 for cut in cuts):
            return [line.strip()]
        return [line[left:right].strip() for left, right in pairwise([0, *cuts, len(line)])]

    # A last line that does not fit may be a record, and would be misread as a name.
    if any(len(cells(lines[at])) == 1 and re.search(r"\s[\d.,]+$", lines[at]) for at in ruled[last:]):
        return []
    return [from_rows(list(map(cells, lines[: ruled[-1] + 1])), FIXED_WIDTH)]


def _cuts(header: str, shapes: set[str]) -> list[int]:
    """Return where each column but the first begins."""
    filled, digits = np.zeros((2, max(map(len, [header, *shapes]))), dtype=bool)
    for shape in shapes:
        letters = np.frombuffer(shape.encode("ascii", "replace"), np.uint8)
        filled[: len(shape)] |= (letters == ord("x")) | (letters == ord("0"))
        digits[: len(shape)] |= letters == ord("0")
    either = "".join("x" if full or header[at : at + 1].strip() else " " for at, full in enumerate(filled))
    runs = [run.span() for run in re.finditer("x+", either)]
    cuts: list[int] = []
    for (left, end), (start, right) in pairwise(runs):
        named = header[start:right].strip() and header[cuts[-1] if cuts else 0 : end].strip()
        # One space may lie inside a header: "Lake name" over words, or "Total length" over short numbers.
        one_name = start - end == 1 and header[end - 1 : end + 2].count(" ") == 1
        two_values = filled[left:end].any() and filled[start:right].any() and digits[left:right].any()
        if named and (two_values or not one_name):
            cuts.append(start)
    return cuts
