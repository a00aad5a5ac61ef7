import re
import warnings
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from seahold.report.decimation import extremes
from seahold.report.figures import label, legend, panels, plot
from seahold.report.page import Headline, Page, Section, Table, Text
from seahold.report.units import duration, position, quantity

AWKWARD = '<b>&"$x^$'


def named_line(name):
    def draw(figure):
        (axes,) = panels(figure, 1)
        axes.plot([0, 1], [0, 1], label=label(name))
        legend(axes)

    return plot(name, draw)


def test_text_stays_text_in_every_part_of_a_page():
    blocks = [Text(AWKWARD), Text(AWKWARD, code=True), Table([AWKWARD], [[AWKWARD]])]
    section = Section(AWKWARD, [*blocks, named_line(AWKWARD)])
    html = Page(*[AWKWARD] * 3, True, [Headline(*[AWKWARD] * 3)], [section]).html()
    assert "<b>" not in html
    assert html.count("&lt;b&gt;&amp;") == html.count("$x^$") == 14


@pytest.mark.parametrize("name", [AWKWARD, "_aft", "湖 झील 🚤", 'd="1.23456"'])
def test_a_label_reaches_the_browser_whole_and_without_a_warning(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        svg = named_line(name).svg
    assert name in "".join(ElementTree.fromstring(svg).itertext())


def test_a_plot_neither_takes_nor_changes_the_users_style():
    plain = named_line("a")
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        before = matplotlib.rcParams.copy()
        assert named_line("a") == plain
        assert dict.__eq__(matplotlib.rcParams, before)


def test_ids_are_unique_and_every_link_stays_in_the_page():
    html = Page("t", sections=[Section("s", [named_line("a"), named_line("b")])]).html()
    ids = re.findall(r' id="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    links = re.findall(r'(?:href="|src="|url\()([^")]*)', html)
    assert set(links) == {"data:,", *(f"#{name}" for name in ids)}


def test_an_empty_section_is_left_out():
    assert "Samples" not in Page("t", sections=[Section("Samples", [])]).html()


def test_decimation_keeps_the_ends_spikes_and_gaps():
    values = np.sin(np.arange(100_003) / 50)
    values[[777, 778, 55_555, 100_001]] = 9, -9, np.nan, 5
    rows = extremes(values)
    assert {0, 777, 778, 55_555, 100_001, 100_002} <= set(rows)
    assert len(rows) <= 1003
    assert (np.diff(rows) > 0).all()


def test_numbers_read_as_people_write_them():
    given = [(0.0314, "m"), (836.2, "m"), (2.5e6, "m"), (3.21e6, "W"), (-4.5e5, "N"), (None, "m")]
    shown = ["0.031 m", "836 m", "2,500 km", "3.21 MW", "-450 kN", "–"]
    assert [quantity(*pair) for pair in given] == shown
    assert [duration(s) for s in (0.05, 179.7, 36_000)] == ["0.05 s", "3 min 0 s", "10 h 0 min"]
    assert position(-15.78, 4.5) == "15.780000° S, 4.500000° E"
