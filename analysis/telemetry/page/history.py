"""The background page's timeline of the Rapid River fishery."""

from matplotlib.figure import Figure

from analysis.ledger import published
from analysis.present import style

THEMES = {
    "fishing": ("Fishing", style.BLUE),
    "species": ("Other fish", style.RED),
    "river": ("Dams and logs", style.GREEN),
}


def timeline() -> Figure:
    """Draw the years to scale, each tied to its line in an evenly spaced list of events."""
    events = published.table("telemetry", "timeline")
    figure, axes = style.subplots(height=6.6)
    first, last = events["year"].min(), events["year"].max()
    for place, event in enumerate(events.itertuples()):
        row, colour = first + (last - first) * place / (len(events) - 1), THEMES[event.theme][1]
        axes.plot(
            [0, 0.02, 0.11, 0.13],
            [event.year, event.year, row, row],
            "o-",
            markevery=[0],
            color=colour,
            lw=0.9,
            ms=5,
            clip_on=False,
        )
        axes.text(0.14, row, event.printed, va="center", color=colour, weight="bold")
        axes.text(0.33, row, event.event, va="center", size=10.5)
    for label, colour in THEMES.values():
        axes.plot([], [], "o", color=colour, label=label)
    axes.set(xlim=(0, 1), ylim=(last + 5, first - 5), xticks=[])
    axes.spines["bottom"].set_visible(False)
    figure.legend(loc="outside lower center", ncols=len(THEMES), fontsize=10)
    return figure
