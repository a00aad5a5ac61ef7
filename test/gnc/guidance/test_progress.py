"""Saved progress and the sampler: no sample is lost, and none is repeated."""

import json

import pytest
from sailing import event, kinds, law, scenario

from seahold.core.errors import InputError
from seahold.gnc.guidance.itinerary import Answer
from seahold.gnc.supervision.modes import Command
from seahold.sim.loop import Loop
from seahold.sim.simulator import Simulator

STATIONS = [("a", 12), ("b", 24), ("c", 36)]
PLACES = ", ".join(f"{{name: {n}, east_m: 0, north_m: {y}, hold_s: 2}}" for n, y in STATIONS)
TASK = f"task={{waypoints: [{PLACES}]}}"


class Pump:
    """Takes `steps` calls of `answer` to fill a bottle, and remembers those that it filled."""

    def __init__(self, steps=100, fails=()):
        self.calls, self.bottles, self._steps, self._fails = [], [], steps, fails

    def start(self, station):
        self.calls.append(station)
        self._full = station["retry"] and station["name"] in self.bottles
        self._left = 0 if self._full else self._steps

    def answer(self):
        self._left -= 1
        name = self.calls[-1]["name"]
        if self._left == self._steps // 2 and name not in self._fails:
            self.bottles.append(name)  # Full, some time before it says so.
        if self._left > 0:
            return None
        return Answer(name not in self._fails, "blocked" if name in self._fails else f"in {name}")


def sail(scenario, sampler=None):
    simulator = Simulator(scenario)
    law(simulator.loop, "guidance").itinerary.sampler = sampler
    return simulator.finish()


def keeping(folder):
    return f"supervisor.progress_folder={json.dumps(str(folder))}"


@pytest.mark.parametrize(("world", "steps"), [("circuit", 200), ("box", 40)])
def test_the_boat_waits_for_the_sampler(world, steps):
    pump = Pump(steps)
    result = sail(scenario(world, TASK), sampler=pump)
    samples = [e for e in result.summary["events"] if e["kind"] == "sample"]
    assert [(e["name"], e["answer"]) for e in samples] == [(n, f"in {n}") for n in "abc"]
    assert [e["hold_s"] for e in samples] == pytest.approx([10] * 3, abs=0.3)
    assert max(e["distance_max_m"] for e in samples) < 4
    assert [call["number"] for call in pump.calls] == [1, 2, 3]
    assert result.summary["completed"]


def test_a_sampler_that_fails_or_never_answers_is_told_and_the_boat_goes_on():
    result = sail(scenario("circuit", TASK), sampler=Pump(fails=["b"]))
    assert event(result, "sample_failed")["message"] == "No sample at b: blocked."
    assert (result.summary["samples_taken"], result.summary["completed"]) == (2, False)

    result = sail(scenario("circuit", TASK, "supervisor.sampler.timeout_s=9"), sampler=Pump(10**6))
    waited = event(result, "sample_failed")["t_s"] - event(result, "waypoint_reached")["t_s"]
    assert waited == pytest.approx(9, abs=0.1)
    assert (kinds(result).count("sample_failed"), kinds(result)[-1]) == (3, "incomplete")


@pytest.mark.parametrize("cut_s", [5, 15, 18, 20, 25, 40, 44])
def test_a_power_cut_at_any_time(cut_s, tmp_path):
    pump, told, north = Pump(), [], 0.0
    for seconds in (cut_s, 150):
        start = f"start={{north_m: {north}, armed: false}}"
        loop = Loop(scenario("circuit", TASK, keeping(tmp_path), start))
        law(loop, "guidance").itinerary.sampler = pump
        while loop.plant.t < seconds and not law(loop, "guidance").itinerary.complete:
            loop.control()
            if abs(loop.plant.t - 1) < 1e-6:
                assert not loop.plant.thruster_state.any()
                assert loop.stack.serve("arm", 1.0).accepted
            loop.plant.step()
        told += [e.details["name"] for e in loop.recording.events if e.kind == "sample"]
        north = loop.plant.motion[1]
    assert told == pump.bottles == list("abc")
    assert abs(law(loop, "guidance").voyage().home_north) < 1
    assert not list(tmp_path.iterdir())


def test_a_hold_at_a_station_does_not_call_the_sampler_twice():
    loop, pump = Loop(scenario("circuit", TASK)), Pump()
    law(loop, "guidance").itinerary.sampler = pump
    plan = {}
    while not law(loop, "guidance").itinerary.complete:
        if law(loop, "guidance").itinerary.waiting and len(plan) < 2 * len(pump.calls):
            now = round(loop.plant.t * 20)  # At b it is resumed before the answer, elsewhere after.
            plan |= {now + 5: Command.HOLD, now + (40 if len(plan) == 2 else 200): Command.RESUME}
        if command := plan.get(round(loop.plant.t * 20)):
            loop.stack.serve(command.value, loop.plant.t)
        loop.control()
        loop.plant.step()
        assert loop.plant.t < 300
    told = [e.kind for e in loop.recording.events]
    assert [call["name"] for call in pump.calls] == list("abc")
    assert [told.count(kind) for kind in ("sample", "waypoint_reached", "mode")] == [3, 3, 6]


def test_progress_is_for_one_mission_and_damage_is_told(tmp_path):
    sail(scenario("circuit", TASK, keeping(tmp_path), "duration_s=20"))
    (file,) = tmp_path.iterdir()
    good = file.read_text()
    other = scenario("circuit", TASK.replace("36", "37"), keeping(tmp_path))
    assert sail(other).summary["samples_taken"] == 3
    same = scenario("circuit", TASK, keeping(tmp_path))
    for text in ("", good[:-5], good.replace('"done": 1', '"done": 9'), "[]", "\0" * 80):
        file.write_text(text)
        with pytest.raises(InputError, match=f"damaged.*{file.name}"):
            sail(same)
    file.write_text(good)
    assert sail(same).summary["samples_taken"] == 2


def test_a_disk_that_cannot_be_written_does_not_stop_the_boat(tmp_path):
    (tmp_path / "file").touch()
    result = sail(scenario("circuit", TASK, keeping(tmp_path / "file" / "folder")))
    assert kinds(result).count("progress_not_saved") == 1
    assert result.summary["completed"]


def test_another_lakes_mission_is_not_armed_for():
    far = "task={waypoints: [{east_m: 0, north_m: 9000}]}"
    loop = Loop(scenario("circuit", far, "start.armed=false"))
    for _ in range(20):
        loop.control()
        loop.plant.step()
    assert "starts 9.0 km from" in loop.stack.serve("arm", 1.0).message
