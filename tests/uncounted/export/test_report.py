"""The report: one page for a manager, and an appendix."""

import html
import re

from tests.uncounted.reading.driver import work_up
from uncounted.export import report, sentences
from uncounted.reading.examples import EXAMPLES

RIVER = work_up(EXAMPLES["river"][1]).summarised()


def pages(season, name=""):
    page = report.to_html(season, ["Read as made-up text."], name).decode()
    first, _, appendix = page.partition('<section class="appendix">')
    return first, appendix


def test_the_first_page_has_the_name_the_sentences_both_charts_and_what_was_assumed():
    first, appendix = pages(RIVER, "River <b>Eden</b>")
    assert "<h1>River &lt;b&gt;Eden&lt;/b&gt;</h1>" in first
    for summary in RIVER.summaries:
        assert sentences.how_many(summary) in html.unescape(first)
        assert sentences.since_last(summary) in html.unescape(first)
    assert re.findall(r"<h2>(\w+ \w+)", first) == ["Over time", "Each site", "What was"]
    assert "chosen fairly" in first
    assert "<table" not in first
    assert "Read as made-up text." in appendix


def test_a_note_that_twenty_sites_share_is_printed_once():
    rows = [f"Site {number},{9 + number % 2},7,6" for number in range(20)]
    season = work_up("\n".join(["Site,Pass 1,Pass 2,Pass 3", *rows]))
    note = season.results[0].notes[0]
    assert all(note in result.notes for result in season.results)
    assert html.unescape("".join(pages(season))).count(note.text) == 1


def test_a_river_that_every_row_names_heads_the_report():
    season = work_up("River,Site,Pass 1,Pass 2\nTees,Ford,40,12\nTees,Mill,22,9")
    assert "<h1>Tees</h1>" in pages(season)[0]


def test_a_species_name_stays_text_in_the_charts():
    rows = [f"{site},<i>x</i>,{year},30,12,5" for site in "AB" for year in (2024, 2025)]
    season = work_up("\n".join(["Site,Species,Year,Pass 1,Pass 2,Pass 3", *rows]))
    assert "<i>" not in "".join(pages(season))


def test_every_example_gives_a_report_with_no_gap_in_its_figures():
    for _, text in EXAMPLES.values():
        assert not re.search(r"\b(nan|inf)\b|>None<", "".join(pages(work_up(text))))
