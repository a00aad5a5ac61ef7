import csv
import dataclasses
import json
import math
import re
from html import unescape

import numpy as np
import pytest
from matplotlib.figure import Figure
from sailing import with_setup

from seahold.gnc.guidance.task import Place
from seahold.report.figures import WIDTH_IN
from seahold.report.labels import Labels
from seahold.report.maps import HEIGHT_IN, Map, outlines
from seahold.report.run import write_run
from seahold.report.run.layout import run_page
from seahold.sim.scenario import Request, load_scenario
from seahold.sim.simulator import sail

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def texts(html):
    return [unescape(text) for text in re.findall(r">([^<>\n]+)<", html)]


def sections(html):
    """The pieces of text in each section, by its title."""
    found = [texts(section) for section in html.split("<section")[1:]]
    return {section[0]: section[1:] for section in found}


@pytest.fixture(scope="module")
def sailed(tmp_path_factory):
    """One station and home, with a GNSS outage on the way."""
    waypoints = "[{name: reed bed, east_m: 10, north_m: 30, hold_s: 5}]"
    faults = "[{kind: gnss_loss, at_s: 10, duration_s: 5}]"
    changes = (f"task.waypoints={waypoints}", f"faults={faults}")
    result = sail(load_scenario(Request("lake-survey", changes=changes)))
    folder = tmp_path_factory.mktemp("run")
    write_run(result, folder)
    return result, folder


def test_the_files_hold_the_result(sailed):
    result, folder = sailed
    assert json.loads((folder / "summary.json").read_text()) == result.summary
    header, *rows = csv.reader((folder / "track.csv").read_text().splitlines())
    first = "t_s,east_m,north_m,yaw_rad,lat,lon,est_east_m,est_north_m,est_yaw_rad"
    assert ",".join(header[:9]) == first
    assert sorted(header) == sorted(result.track)
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        values, step = (
            [float(cell or "nan") for cell in cells],
            1e-9 if name in ("lat", "lon") else 1e-6,
        )
        np.testing.assert_allclose(values, result.track[name], rtol=0, atol=step)
    assert (folder / "path.csv").read_text().startswith("east_m,north_m\n")
    path = np.loadtxt(folder / "path.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(path, result.path, rtol=0, atol=1e-6)


def test_the_page_tells_what_happened(sailed):
    result, folder = sailed
    page = sections((folder / "report.html").read_text("utf-8"))
    assert {"1 reed bed", "home", "GNSS loss", "sample", "estimate"} <= set(page["Track"])
    assert {"port", "starboard", "limits"} <= set(page["Thrust"])
    assert {event["message"] for event in result.summary["events"]} <= set(
        page["Events and notices"]
    )
    (sample,) = (event for event in result.summary["events"] if event["kind"] == "sample")
    assert f"{sample['lat']:.7f}" in page["Samples"]
    assert not {"Excursion", "Azimuths"} & set(page)


def test_the_same_result_gives_the_same_page(sailed):
    result, folder = sailed
    assert run_page(result).html().encode() == (folder / "report.html").read_bytes()


def test_one_step_without_estimate_path_or_places_gives_a_page(one_step, tmp_path):
    one_step.summary.update(command="seahold run x", settings={"controller": {"integral": False}})
    write_run(one_step, tmp_path)
    html = (tmp_path / "report.html").read_text("utf-8")
    page = sections(html)
    assert "Not completed" in texts(html)
    assert page["Errors"].count("none recorded") == 2
    assert "estimate" not in page["Track"]
    assert {"seahold run x", "controller.integral", "false"} <= set(page["Settings"])
    assert not re.search(r"\b(nan|None)\b", html)
    assert (tmp_path / "path.csv").read_text() == "east_m,north_m\n"


def test_users_names_stay_text(one_step, tmp_path):
    name = '=<b>&"$x^$湖'
    scenario, track = one_step.scenario, one_step.track
    thruster = scenario.setup.vessel.thrusters[0].model_copy(update={"name": name})
    vessel = scenario.setup.vessel.model_copy(update={"thrusters": [thruster]})
    track[f"{name}_thrust_n"] = track["port_thrust_n"]
    changes = {"vessel": vessel, "mission_name": name + "\udcff", "task": [Place(9, 40, name, 2)]}
    one_step.summary["notices"].append(name)
    scenario = with_setup(scenario, **changes)
    write_run(dataclasses.replace(one_step, scenario=scenario), tmp_path)
    html = (tmp_path / "report.html").read_text("utf-8")
    page = sections(html)
    assert "<b>" not in html
    assert f"1 {name}" in page["Track"]
    assert name in page["Thrust"]
    assert name in page["Events and notices"]
    header = next(csv.reader((tmp_path / "track.csv").read_text("utf-8").splitlines()))
    assert f"'{name}_thrust_n" in header


def test_ten_hours_make_a_small_page_that_keeps_spikes_and_trouble(ten_hours):
    ten_hours.track["power_w"] = ten_hours.track["power_w"].copy()
    ten_hours.track["power_w"][123_457] = 5e4
    html = run_page(ten_hours).html()
    page = sections(html)
    assert len(html.encode()) < 1_000_000
    assert {"Power (kW)", "40", "Time (h)"} <= set(page["Power and energy"])
    assert {"No GNSS fix.", "Reached 5000."} <= set(page["Events and notices"])
    assert page["Events and notices"][-1].startswith("500 of 5,001")


def test_a_ship_on_station_gets_its_own_plots_and_units(ship):
    html = run_page(ship).html()
    page = sections(html)
    assert {"1.25 m", "2.40 m at most", "1.70°", "3.00 MW"} <= set(texts(html))
    assert "Cross-track" not in html
    assert "1 m" in page["Excursion"]
    assert "20 m" in page["Track"]
    assert {"From the station", "Heading"} <= set(page["Errors"])
    assert {"Sway (kN)", "Yaw (MN·m)", "demanded", "delivered"} <= set(page["Force and moment"])
    names = set(ship.scenario.setup.vessel.thruster_names)
    assert names <= set(page["Thrust"])
    assert names & set(page["Azimuths"]) == {"retractable", "port", "starboard"}


def test_a_map_has_one_scale_and_true_arrows():
    figure = Figure(figsize=(WIDTH_IN, HEIGHT_IN), dpi=72)
    view = Map(figure, np.array([[0.0, 0.0], [900.0, 20.0]]))
    view.finish([("east", 90.0)])
    origin, moved = view.axes.transData.transform([(0, 0), (100, 100)])
    assert moved - origin == pytest.approx([100 * view.scale] * 2)
    assert np.ptp(view.axes.lines[-1].get_xdata()) == pytest.approx(200)
    assert view.axes.texts[-1].get_text() == "200 m"
    north, east = (arrow.get_xy() for arrow in figure.axes[-1].patches)
    assert north[0] - north[3] == pytest.approx([0, 20], abs=1)
    assert east[0] - east[3] == pytest.approx([20, 0], abs=1)


def test_an_outline_has_the_vessels_size_and_heading(ship):
    (hull,) = outlines(ship.scenario.setup.vessel, np.array([10, 0, math.pi / 2]))
    assert np.ptp(hull, axis=0) == pytest.approx([24, 120])
    assert hull[hull[:, 1] > 59] == pytest.approx(np.array([[10, 60]]))


def test_labels_avoid_ink_and_each_other_until_there_is_no_room():
    at = np.array([100.0, 100.0])
    labels = Labels(2 * at, ink=np.array([[120.0, 100.0]]))
    centres = [labels.place("a name", at, 7) for _ in range(20)]
    assert centres[0][0] < 100
    assert centres[-1] is None
    placed = np.array([centre for centre in centres if centre is not None])
    touching = (np.abs(placed[:, None] - placed) < (27, 9)).all(axis=2)
    assert touching.sum() == len(placed) >= 4
