"""The one Share control: the link, its QR code, a paragraph, the charts, and the code to embed."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import streamlit as st

import uncounted
from estimators.formatting import percent
from uncounted.charts import qr
from uncounted.ui.widgets import address
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import plain

_CHARTS = Path(__file__).with_name("charts.js").read_text(encoding="utf-8")
_CHARTS_STYLE = """
ul { margin: 0; padding: 0 }
li { display: flex; gap: .5rem; align-items: center; margin: .3rem 0; font-size: .875rem }
span { flex: 1 }
button { font: inherit; color: inherit; background: none; cursor: pointer; padding: .35rem .7rem;
  border: 1px solid var(--st-border-color); border-radius: .5rem }
"""


# A QR code is this many pixels wide, or a pixel a character between the two, so that it scans.
_NARROWEST_QR = 180
_WIDEST_QR = 320
# Text with more characters than this scrolls in a box of this height.
_LONGEST_SHOWN_WHOLE = 900
_SCROLLING_HEIGHT = 160


@dataclass(frozen=True, kw_only=True)
class Description:
    """What a paragraph for a report needs besides the answer, which the card gives. Plain text.

    Attributes
    ----------
    data
        Sentences that give every input needed to redo the sum.
    method
        What ends the sentence "The method was".
    assumptions
        Rows that each begin with an assumption.
    further_results
        Sentences to follow the card's headline.
    """

    data: str
    method: str
    level: float
    assumptions: Sequence[Sequence[str]]
    source: str
    further_results: str = ""


@dataclass
class Shown:
    """What this run of a page has shown.

    Attributes
    ----------
    answer, warnings
        The card's headline, in Markdown, and the warnings about it.
    chart_titles
        By each chart's key.
    left_out
        What the link does not hold, if there is anything.
    """

    answer: str = ""
    warnings: list[str] = field(default_factory=list)
    chart_titles: dict[str, str] = field(default_factory=dict)
    left_out: str = ""
    description: Description | None = None


def begin() -> None:
    """Forget what the last run showed."""
    st.session_state["_shown"] = Shown()


def shown() -> Shown:
    page: Shown = st.session_state["_shown"]
    return page


def describe(description: Description) -> None:
    """Have Share offer a paragraph for a report."""
    shown().description = description


def draw(title: str) -> None:
    control = st.popover("Share", icon=":material/share:", key="_share", on_change=touch)
    if control.open:
        with control, st.container(width=440, gap="xsmall"):
            _contents(title, shown())


def _contents(title: str, page: Shown) -> None:
    query = {key: st.query_params.get_all(key) for key in st.query_params}
    link = f"{address.of_page()}?{urlencode(query, doseq=True, safe=',:')}".removesuffix("?")
    st.markdown(f"**The link.** {page.left_out or 'It opens this page as you have it.'}")
    _to_copy(link, "link")
    if picture := qr.svg(link):
        st.image(
            picture,
            width=min(max(_NARROWEST_QR, len(link)), _WIDEST_QR),
            alt="A QR code of the link",
        )
    else:
        st.caption("This link is too long for a QR code.")
    if address.is_local(link):
        st.caption("This address works only on this computer.")
    if page.description and page.answer:
        st.markdown("**A paragraph for a report**")
        _to_copy(_paragraph(page, page.description, link), "paragraph")
    if page.chart_titles:
        st.markdown("**Charts for a slide**")
        buttons = st.components.v2.component(
            "charts", html="<ul></ul>", css=_CHARTS_STYLE, js=_CHARTS
        )
        buttons(data={"charts": list(page.chart_titles.items())})
    st.markdown("**To embed it in a course page**")
    source = html.escape(f"{link}{'&' if query else '?'}embed=true")
    _to_copy(f'<iframe src="{source}" title="{title}" width="100%" height="800"></iframe>', "embed")


def _to_copy(text: str, name: str) -> None:
    with st.container(key=f"share_{name}"):
        st.code(
            text,
            language=None,
            wrap_lines=True,
            height=_SCROLLING_HEIGHT if len(text) > _LONGEST_SHOWN_WHOLE else "content",
        )


def _paragraph(page: Shown, description: Description, link: str) -> str:
    assumptions = (_uncapitalised(assumption) for assumption, *_ in description.assumptions)
    *others, last = dict.fromkeys(assumptions)
    answer = plain(page.answer)
    level = percent(description.level)
    sentences = (
        description.data,
        f"The method was {description.method}.",
        "" if f"{level} interval" in answer else f"The confidence level was {level}.",
        f"The result: {_uncapitalised(answer)}",
        description.further_results,
        *page.warnings,
        f"This assumes that {'; '.join(others)}; and {last}.",
        f"Source: {description.source}, as computed by Uncounted {uncounted.__version__} ({link}).",
    )
    return " ".join(filter(None, sentences))


def _uncapitalised(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
