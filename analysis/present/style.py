"""One look for every figure: colours that survive colour blindness, plain axes, direct labels."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, LogLocator, NullFormatter

from analysis.present.words import number

# The Okabe and Ito palette.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#22272B", "#6B747C", "#E4E8EB"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
WIDTH_INCHES = 7.0

PUBLISHED: dict[str, Any] = {"marker": "o", "linestyle": "none", "mfc": "white", "mec": INK, "zorder": 5}
"""Keywords for `plot` that draw a published value as an open marker."""
GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": (0, (3, 3)), "zorder": 1}
"""Keywords for a reference line."""

_SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    # A user's "$5 Pond" must not be read as mathematics.
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 12),
    "axes.prop_cycle": cycler(color=PALETTE),
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "grid.color": PALE,
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "figure.labelsize": 10,
    "date.converter": "concise",
}


def use() -> None:
    """Set the book's look, whatever the user's own matplotlib settings."""
    mpl.style.use(["default", _SETTINGS])


def subplots(rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> tuple[Figure, Any]:
    """Return a figure of the book's width and its axes."""
    use()
    figure = Figure(figsize=(WIDTH_INCHES, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, **options)


def ramp(n: int) -> list[str]:
    """Return colours for ordered things, such as ages, from light to dark."""
    return [mpl.colors.to_hex(colour) for colour in mpl.colormaps["viridis"](np.linspace(0.8, 0.0, n))]


def label_lines(axes: Axes, lines: Sequence[Any] | None = None) -> None:
    """Name each labelled line at its right end, moving names apart where they would collide.

    Call it last, once the limits and scale of the axes are set.
    """
    lines = lines or [line for line in axes.get_lines() if not str(line.get_label()).startswith("_child")]
    axes.get_ylim()
    to_axes = axes.transScale + axes.transLimits
    ends = []
    for line in lines:
        points = np.asarray(line.get_xydata())
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            ends.append(
                (float(np.clip(to_axes.transform(points[-1])[1], 0.02, 0.98)), points[:, 1].mean(), line)
            )
    ends.sort(key=lambda end: end[:2])
    gap = 0.165 / (axes.bbox.height / axes.figure.dpi)
    heights = np.array([end[0] for end in ends])
    stack = gap * np.arange(len(ends))
    heights = np.minimum(np.maximum.accumulate(heights - stack), 1 - gap * (len(ends) - 1)) + stack
    for height, (*_, line) in zip(heights, ends, strict=True):
        # Darker than the line, since pale text is hard to read.
        colour = tuple(0.8 * np.array(mpl.colors.to_rgb(line.get_color())))
        axes.text(
            1.015, height, line.get_label(), color=colour, size=9, va="center", transform=axes.transAxes
        )


def finish(figure: Figure, stamp: str = "") -> None:
    """Write tick labels as plain numbers, and say in the image itself when its data are not observed."""
    plain = FuncFormatter(lambda value, _: number(value, 6))
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = np.sort(np.abs(axis.get_view_interval()))
            if isinstance(axis.get_major_formatter(), LogFormatter):
                if axis.get_scale() == "log" and high < 100 * low:
                    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(plain)
                axis.set_minor_formatter(NullFormatter())
            elif isinstance(axis.get_major_formatter(), mpl.ticker.ScalarFormatter) and high >= 3000:
                axis.set_major_formatter(plain)
            elif isinstance(dates := axis.get_major_formatter(), ConciseDateFormatter):
                dates.offset_formats = ["", "%Y", "%Y", *["%d %b %Y"] * 3]
                dates.zero_formats = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
                dates.formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
    if stamp:
        figure.suptitle(stamp, x=0.995, ha="right", size=8.5, style="italic", color=GREY)
