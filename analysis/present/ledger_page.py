"""The ledger page's opening answer and its figure."""

from collections import Counter
from collections.abc import Sequence

from matplotlib.figure import Figure

from analysis.chapters import CHAPTERS, STUDIES
from analysis.ledger.verdicts import VERDICTS, Entry
from analysis.present import claims, style
from analysis.present.words import bold

_COLOURS = (style.BLUE, style.SKY, style.RED, "#B8BFC5")


def answer(entries: Sequence[Entry]) -> str:
    basis = Counter(entry.basis for entry in entries if entry.verdict == "reproduced")
    return (
        f"The five studies make {bold(len(entries))} claims that we could list. Of these, "
        f"{claims.tally(entries)}. Only {bold(basis['data'] + basis['model'])} of those reproduced come "
        f"independently from published observations or models. Of the rest, {bold(basis['summary'])} are "
        f"arithmetic between printed numbers, {bold(basis['assumed'])} rest on our assumptions, and "
        f"{bold(basis['inferred'])} on details that we inferred from the result itself."
    )


def verdicts(entries: Sequence[Entry]) -> Figure:
    figure, axes = style.subplots(height=2.7)
    counts = claims.frame(entries).value_counts(["study", "verdict"]).unstack(fill_value=0)
    counts = counts.reindex(index=STUDIES, columns=VERDICTS, fill_value=0).rename(index=CHAPTERS)
    starts = counts.cumsum(axis=1) - counts
    for verdict, colour in zip(VERDICTS, _COLOURS, strict=True):
        bars = axes.barh(
            counts.index, counts[verdict], left=starts[verdict], color=colour, label=verdict.capitalize()
        )
        labels = [str(n) if n > counts.sum(axis=1).max() / 45 else "" for n in counts[verdict]]
        ink = "white" if colour in (style.BLUE, style.RED) else style.INK
        axes.bar_label(bars, labels, label_type="center", color=ink, size=8.5)
    axes.invert_yaxis()
    axes.set_xlabel("Claims")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, handlelength=1, borderpad=0)
    return figure
