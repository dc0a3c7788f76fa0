"""The ledger as tables and sentences."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from analysis.chapters import CHAPTERS
from analysis.ledger.verdicts import BASES, VERDICTS, Entry
from analysis.present.strict_json import to_json
from analysis.present.words import bold, listed, to_html

TOTALS = {"study": "Study", "basis": "Basis"} | {verdict: verdict.capitalize() for verdict in VERDICTS}


def frame(entries: Sequence[Entry]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, entries)).drop(columns="recorded")


def as_json(entries: Sequence[Entry]) -> str:
    keys = ("study", "id", "where", "published", "computed", "basis", "verdict", "reason", "threshold")
    return to_json([{key: getattr(entry, key) for key in keys} for entry in entries])


def as_text(entries: Sequence[Entry]) -> str:
    lines = [
        f"{e.study:14}{e.verdict:11}{e.basis:9}{e.id}: paper {e.published}; ours {e.shown or 'none'}"
        for e in entries
    ]
    return "\n".join([*lines, "", totals(entries).rename(columns=TOTALS).to_string(index=False), ""])


def totals(entries: Sequence[Entry]) -> pd.DataFrame:
    """Count verdicts by study and basis, and then by basis for all the studies together."""
    groups = {CHAPTERS[entry.study]: [entry.study] for entry in entries} | {"All five": list(CHAPTERS)}
    rows = []
    for title, studies in groups.items():
        for basis in BASES:
            if tally := Counter(e.verdict for e in entries if e.study in studies and e.basis == basis):
                rows.append({"study": title, "basis": basis} | {name: tally[name] for name in VERDICTS})
    return pd.DataFrame(rows)


def tally(entries: Sequence[Entry]) -> str:
    counts = Counter(entry.verdict for entry in entries)
    words = {
        "reproduced": "reproduced",
        "close": "came close to",
        "differs": "found a difference in",
        "untestable": "could not test",
    }
    return "we " + listed(f"{words[name]} {bold(counts[name])}" for name in VERDICTS if counts[name])


def inferred(entries: Sequence[Entry]) -> str:
    n = sum(entry.basis == "inferred" and entry.verdict in ("reproduced", "close") for entry in entries)
    return (
        f" In {n} of those that agree, we inferred a detail from the result, which confirms nothing."
        * bool(n)
    )


def claims_html(entries: Sequence[Entry]) -> str:
    """Return claims as a table, with each reason beneath the claims that it explains."""
    rows = []
    for entry, following in zip(entries, [*entries[1:], None], strict=True):
        place = entry.where + f". We took this to hold if {entry.threshold}." * bool(entry.threshold)
        rows.append(
            f'<tr><td class="claim">{to_html(entry.claim)} <small>{to_html(place)}</small></td>'
            f'<td data-label="Paper">{_signed(entry.published)}</td>'
            f'<td data-label="Recomputed">{_signed(entry.shown) or "–"}</td>'
            f'<td><span class="verdict {entry.verdict}">{entry.verdict}</span> <small>{entry.basis}</small>'
            "</td></tr>\n"
        )
        if entry.reason and not (following and following.reason == entry.reason):
            rows.append(f'<tr class="reason"><td colspan="4">{to_html(entry.reason)}</td></tr>\n')
    headings = "".join(f'<th scope="col">{name}</th>' for name in ("Claim", "Paper", "Recomputed", "Verdict"))
    return (
        f'<div class="scroll"><table class="claims">\n<thead><tr>{headings}</tr></thead>\n'
        f"<tbody>\n{''.join(rows)}</tbody></table></div>"
    )


def _signed(text: str) -> str:
    return to_html(re.sub(r"(?<![\w])-(?=\d)", "−", text).replace("<=", "≤").replace(">=", "≥"))
