from concurrent.futures import Future

import numpy as np
import pytest
from lakes import ISLAND, LAKE, ORIGIN, box, polygon, write_chart, write_current
from sailing import event, kinds, law, scenario

from seahold.gnc.guidance.zones import MAX_ZONES, with_zone
from seahold.sim.loop import Loop
from seahold.sim.simulator import sail


@pytest.fixture
def world(tmp_path):
    def made(waypoints, *changes, charted=True):
        chart = write_chart(tmp_path / "lake.geojson", polygon(LAKE, ISLAND))
        placed = f"origin={{lat: {ORIGIN[0]}, lon: {ORIGIN[1]}}}", "start.heading_deg=90"
        task = f"task.waypoints={waypoints}"
        return scenario("", *placed, task, *changes, chart=str(chart) if charted else "")

    return made


class Voyage:
    def __init__(self, scenario):
        self.loop, self.track = Loop(scenario), []
        self.guidance = self.loop.stack.blocks["guidance"].guide

    def until(self, kind=None, seconds=600):
        events, end = self.loop.recording.events, self.loop.plant.t + seconds
        seen = len(events)
        while self.loop.plant.t < end:
            self.loop.control()
            self.loop.plant.step()
            self.track.append(complex(*self.loop.plant.motion[:2]))
            if found := [e for e in events[seen:] if e.kind == kind]:
                return found[0]
        assert kind is None, [e.message for e in events]
        return None

    def keep_out(self, *vertices):
        zones = with_zone(self.guidance.router.zones, np.array(vertices, complex))
        self.guidance.keep_out(self.loop.plant.t, zones)

    def count(self, kind):
        return sum(e.kind == kind for e in self.loop.recording.events)


def test_a_goal_and_home_are_reached_round_the_island(world):
    charted = world("[{east_m: 40, north_m: 0}]")
    voyage = Voyage(charted)
    voyage.until(seconds=10)
    law(voyage.loop, "guidance").go_to(10.0, 100.0, 0.0)
    assert "on land" in voyage.until("goal_refused").message
    voyage.until("completed")
    law(voyage.loop, "guidance").go_to(60.0, 150.0, 0.0)
    voyage.until("goal_reached")
    voyage.loop.stack.serve("return_home", voyage.loop.plant.t)
    voyage.until("returned_home")
    assert abs(voyage.track[-1]) < 5
    assert charted.setup.charts.shore.clearance_of(np.array(voyage.track)) > 9


@pytest.mark.parametrize("charted", [True, False])
def test_only_an_obstacle_in_the_way_changes_the_route(world, charted):
    voyage = Voyage(world("[{east_m: 60, north_m: -60}]", charted=charted))
    voyage.until(seconds=10)
    voyage.keep_out(0 + 60j)
    assert not voyage.count("replanned")
    voyage.keep_out(35 - 35j)
    voyage.keep_out(35 - 35j)
    voyage.until("completed")
    assert (voyage.count("replanned"), voyage.count("keep_out")) == (1, 2)
    assert np.abs(np.array(voyage.track) - (35 - 35j)).min() > 9


def test_a_zone_skips_its_station_and_does_not_spoil_a_sample(world):
    stations = [
        f"{{east_m: {e}, north_m: {n}, hold_s: 9}}" for e, n in ((15, 0), (50, 0), (15, 30))
    ]
    voyage = Voyage(world(f"[{', '.join(stations)}]"))
    voyage.until("waypoint_reached")
    voyage.keep_out(*box(45, -5, 55, 5))
    assert "keep-out zone" in voyage.until("waypoint_skipped").message
    assert voyage.until("incomplete").details["names"] == ["waypoint 2"]
    assert (voyage.count("waypoint_reached"), voyage.count("sample")) == (2, 2)


def test_the_boat_holds_while_it_is_cut_off(world):
    voyage = Voyage(world("[{east_m: 60, north_m: 0}]", "environment.current_mps=0.2"))
    voyage.until(seconds=5)
    voyage.keep_out(35 - 200j, 35 + 200j)
    voyage.until("no_route")
    voyage.until(seconds=60)
    assert np.abs(voyage.track).max() < 12
    voyage.keep_out()
    voyage.until("completed")


def test_the_loop_goes_on_while_a_route_is_planned(world):
    class Slow:
        def submit(self, work, *arguments):
            self.future, self.answer = Future(), work(*arguments)
            return self.future

    voyage = Voyage(world("[{east_m: 60, north_m: 0}]"))
    voyage.until(seconds=15)
    voyage.guidance.router.executor = slow = Slow()
    law(voyage.loop, "guidance").go_to(15.0, 20.0, 30.0)
    asked_at = voyage.track[-1]
    voyage.until(seconds=40)
    assert abs(voyage.track[-1] - asked_at) < 5
    slow.future.set_result(slow.answer)
    voyage.until("goal_reached")


def test_zones_are_bounded():
    zones = ()
    for east in range(MAX_ZONES):
        zones = with_zone(zones, np.array([east + 0j]))
    for bad, words in (([-1], "already"), ([np.nan], "not within"), (range(501), "vertices")):
        with pytest.raises(ValueError, match=words):
            with_zone(zones, np.array(bad, complex))


def test_a_boat_that_drifts_ashore_is_aground(world):
    lost = [f"{{kind: thruster_loss, thruster: {side}}}" for side in ("port", "starboard")]
    adrift = "environment={current_mps: 1, current_to_deg: 270}", f"faults=[{', '.join(lost)}]"
    heedless = "supervisor={thruster_failed: {action: warn}, fence: {action: warn}}"
    heedless = heedless, "supervisor.runaway.action=warn"
    result = sail(world("[{east_m: 40, north_m: 0}]", *adrift, *heedless))
    assert not result.summary["completed"]
    assert kinds(result)[-1] == "grounded"
    # The stern is half a length behind the centre, and still air holds the boat back a little.
    assert 0 < event(result, "grounded")["t_s"] - (50 - 5.84 / 2) < 2
    assert result.summary["min_clearance_m"] == pytest.approx(5.84 / 2, abs=0.5)


def test_the_plant_drifts_with_the_grid(world, tmp_path):
    grid = write_current(tmp_path / "c.csv", lambda at: 0.5 + at.real / 100, (-50, 100), (-50, 50))
    plant = Loop(world("[{east_m: 9, north_m: 0}]", f"environment.current_grid={grid}")).plant
    while plant.t < 50:
        plant.step()
    assert plant.motion[0] == pytest.approx(50 * np.expm1(0.5), rel=0.03)
