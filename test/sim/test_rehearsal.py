"""The drivers and the plant, with a real pseudo-terminal and a real socket between them."""

import math

import pytest
from wires import until

from seahold.core.errors import InputError, SeaholdError
from seahold.core.signals import ApparentWind, Battery, GnssFix, ImuSample
from seahold.drivers.autopilot import RoverLink
from seahold.drivers.lines import Line
from seahold.drivers.nmea import NmeaDriver
from seahold.sim.rehearsal.hardware import SimulatedHardware, redirections
from seahold.sim.rehearsal.loopback import free_port
from seahold.sim.rehearsal.sitl import Sitl, checked_program
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.stack.setup import whole_path


@pytest.mark.parametrize("read", ["[battery]", "[gnss, attitude, battery]"])
def test_heading_north_with_more_port_thrust_the_bow_turns_east(tmp_path, read):
    changes = "start.heading_deg=0", "environment={}", f"drivers.mavlink.read={read}"
    real, port = (
        load_scenario(whole_path(Request("ardupilot", changes=changes))).world.drivers,
        free_port(),
    )
    changes += redirections(real, tmp_path, port)
    scenario = load_scenario(whole_path(Request("ardupilot", changes=changes)))
    drivers = scenario.world.drivers
    stage, line = SimulatedHardware(scenario, drivers, tmp_path, port), Line(drivers.mavlink)
    nmea = NmeaDriver(drivers.nmea[0], None)
    autopilot, heard = (
        RoverLink(drivers.mavlink, scenario.setup.vessel, line),
        {"nmea": [], "board": []},
    )

    def step(thrusts):
        stage.step()
        t = stage.plant.t
        heard["nmea"] += nmea.poll(t)
        heard["board"] += autopilot.feed(line.read(), t, t)
        autopilot.send(thrusts, t)
        return t

    def of(kind, source="board" if "gnss" in read else "nmea"):
        return [reading for reading in heard[source] if isinstance(reading, kind)]

    until(lambda: not autopilot.trouble(step((0, 0))) and of(ImuSample), "the lines to open")
    began = stage.plant.t
    until(lambda: step((80, 50)) > began + 10, "ten seconds under way")
    yaws = [sample.yaw for sample in of(ImuSample) if math.isfinite(sample.yaw)]
    assert yaws[0] == pytest.approx(math.pi / 2, abs=0.06) and yaws[-1] < yaws[0] - 0.1
    assert of(ImuSample)[-1].yaw_rate < -0.01
    fix, (east, north, yaw, *_) = of(GnssFix)[-1], stage.plant.motion
    assert (
        east > 0.3 and math.dist(scenario.setup.frame.to_local(fix.lat, fix.lon), (east, north)) < 4
    )
    assert yaws[-1] == pytest.approx(yaw, abs=0.08)
    assert of(ApparentWind, "nmea")[-1].x < -0.5 and of(Battery, "board")[-1].current > 1
    for end in (stage, line, nmea.line):
        end.close()


@pytest.mark.parametrize(
    ("text", "cause"), [("#!/bin/sh\necho no model", "has ended\n  no model"), ("x", "be run")]
)
def test_a_program_that_is_no_firmware_is_named(tmp_path, text, cause):
    program, scenario = tmp_path / "ardurover", load_scenario(whole_path(Request("ardupilot")))
    program.write_text(text)
    with pytest.raises(InputError, match="built for SITL"):
        checked_program(str(program))
    program.chmod(0o700)
    with pytest.raises(SeaholdError, match=cause):
        Sitl(str(program), scenario, scenario.world.drivers.mavlink, scenario.plant(), free_port())
