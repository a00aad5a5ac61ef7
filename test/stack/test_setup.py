"""What the stack knows, and what it cannot."""

import dataclasses

import pytest
from lakes import write_current
from pydantic import BaseModel
from sailing import scenario

from seahold.core.errors import SeaholdError
from seahold.sim.plant import conditions
from seahold.sim.preflight import preflight
from seahold.sim.world import World
from seahold.stack.preflight import check_task
from seahold.stack.request import Request
from seahold.stack.routing import expected_weather
from seahold.stack.settings import SIMULATION_KEYS, Settings
from seahold.stack.setup import load_setup

GALE = "environment={wind_mps: 9, wind_from_deg: 270, current_mps: 0.4, current_to_deg: 0}"
AWAY = "start={east_m: 7, north_m: -2, heading_deg: 40}"


def on_board(world, *changes):
    return load_setup(Request(world, changes=changes))


def types_within(value):
    yield type(value)
    if isinstance(value, BaseModel) or dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from types_within(item)


def test_a_world_is_the_settings_and_the_simulation_keys():
    assert World.model_fields.keys() - Settings.model_fields.keys() == set(SIMULATION_KEYS)


def test_a_simulation_gives_the_stack_no_object_that_holds_truth():
    found = set(types_within(scenario("line-break").setup))
    assert Settings in found
    assert not [kind for kind in found if kind.__module__.startswith("seahold.sim")]
    assert conditions.Environment in types_within(scenario("line-break"))


def test_the_forecast_is_the_mean_weather_in_a_simulation_and_none_on_board():
    told = expected_weather(scenario("lake-survey", GALE).setup)
    assert (told.wind, told.current) == pytest.approx((9, 0.4j))
    boat = on_board("lake-survey", GALE)
    assert (expected_weather(boat).wind, expected_weather(boat).current) == (0, 0)
    assert "give `forecast`" in boat.notices[-1]


def test_a_forecast_stands_whatever_the_weather():
    changes = GALE, "forecast={wind_mps: 2, wind_from_deg: 0}"
    for setup in (scenario("lake-survey", *changes).setup, on_board("lake-survey", *changes)):
        told = expected_weather(setup)
        assert (told.wind, told.current) == pytest.approx((-2j, 0))
    ignored = on_board("lake-survey", *changes, "planner.knows_weather=false")
    assert expected_weather(ignored).wind == 0
    assert any("forecast has no effect" in notice for notice in ignored.notices)


def test_the_battery_check_goes_by_the_forecast():
    small = "vessel_changes.battery.capacity_wh=65"
    preflight(scenario("lake-survey", small, GALE, "forecast={}"))
    with pytest.raises(SeaholdError, match="Wh"):
        preflight(scenario("lake-survey", small, GALE))


def test_on_board_a_battery_that_may_not_last_is_a_notice_and_one_that_cannot_is_refused():
    def notices(capacity):
        return check_task(
            on_board("lake-survey", f"vessel_changes.battery.capacity_wh={capacity}")
        )[1]

    assert not notices(150)
    assert "may not last" in notices(45)[0]
    with pytest.raises(SeaholdError, match="Wh"):
        notices(15)


def test_a_briefing_gives_a_node_the_settings_that_the_process_has(tmp_path):
    grid = write_current(tmp_path / "current.csv", lambda _: 0.1, (-99, 99), (-99, 99))
    simulated = scenario("lake-survey", GALE, AWAY, f"environment.current_grid={grid}")
    node = on_board("lake-survey", GALE, AWAY, *simulated.briefing())
    assert node.settings.model_dump() == simulated.setup.settings.model_dump()
    assert (node.task, node.charts.grid_file) == (simulated.setup.task, grid)


def test_on_board_only_a_task_that_returns_home_takes_it_from_the_start():
    returning = on_board("lake-survey", AWAY)
    assert (returning.places[-1].east, returning.places[-1].north) == (7, -2)
    assert "Home is taken from `start`. Give it as `home`." in returning.notices
    assert on_board("lake-survey", AWAY, "home={east_m: 1}").places[-1].east == 1
    one_way = on_board("lake-survey", AWAY, "task.return_home=false")
    assert (one_way.home.east, one_way.settings.task.heading_deg) == (0, None)
