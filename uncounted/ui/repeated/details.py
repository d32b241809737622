"""The sections under the charts on the repeated-samples page."""

import streamlit as st

from estimators.formatting import count, number, percent
from uncounted.ui.repeated.inputs import Entry
from uncounted.ui.widgets import results
from uncounted.ui.widgets.results import equation, latex

_ASSUMPTIONS = [
    ("No animal arrives", "Some are born or move in", "**Too high**"),
    ("Tags stay on, and are noticed", "Some fall off or are missed", "**Too high**"),
    ("A tag changes nothing", "Tagged animals avoid the trap", "**Too high**"),
    ("A tag changes nothing", "Tagged animals come back for the bait", "**Too low**"),
    ("All are equally easy to catch", "Some are much bolder", "**Too low**"),
    ("No animal dies or leaves", "Some do, unseen", "**Too high** for the end"),
]
_ASSUMPTIONS_PUT_BACK = [
    ("The tagged mix in before each sample", "They stay on top, or near the trap", "**Too low**"),
    ("No animal counts twice in one sample", "Some do", "**Less sure** than it looks"),
    *_ASSUMPTIONS,
]
_MOST_ROWS = 15


def working(entry: Entry) -> None:
    counts = entry.fit
    columns = {
        "Tags at large (t)": counts.at_large,
        "Caught (n)": counts.caught,
        "Had a tag (k)": counts.recaptured,
    }
    rows = [
        {"Occasion": str(row + 1)} | {name: count(column[row]) for name, column in columns.items()}
        for row in range(min(len(counts.caught), _MOST_ROWS))
    ]
    tags = (
        "are as you gave them, and every animal goes back as it was. So the largest t + n − k, "
        f"which is {count(counts.certain)}, is certain."
        if entry.put_back
        else "grow by those released, less those that had a tag already."
    )
    if len(counts.caught) > _MOST_ROWS:
        tags += f" These are the first {_MOST_ROWS} occasions."
    st.markdown(f"The **tags at large** {tags}")
    results.table(rows, alt="Each occasion's counts, with the tags at large")
    if (schnabel := entry.estimate("schnabel").value) is not None:
        pairings = float(counts.caught @ counts.at_large)
        recaptures = counts.recaptured.sum()
        st.markdown("**Schnabel's estimate** pools the occasions:")
        equation(
            "N",
            r"\frac{\sum n t}{\sum k}",
            rf"\frac{{{latex(count(pairings))}}}{{{latex(count(recaptures))}}}",
            latex(number(schnabel, 4)),
        )
    how = (
        "It is exact: it keeps each total for which neither as few recaptures as yours, nor as "
        f"many, has a chance under {percent((1 - entry.level) / 2)}."
        if counts.is_exact(entry.level)
        else (
            "With this many recaptures it is cut from the likelihood curve, with a correction of "
            "half an animal."
        )
    )
    st.markdown(
        "**The likelihood** multiplies each occasion's chance of k tags among n, when t are at "
        f"large.\n\n**The interval.** {how}"
    )


def assumptions(entry: Entry) -> list[tuple[str, str, str]]:
    return _ASSUMPTIONS_PUT_BACK if entry.put_back else _ASSUMPTIONS
