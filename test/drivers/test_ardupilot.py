"""What ArduPilot does that a boat could be lost by. Each runs on the stand-in and the firmware."""

import json
import math
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pynmea2
import pytest
import shapely
from boards import ACRO, BOARDS, CENTRED, FIRMWARE, HOLD, MANUAL, NEUTRAL, RTL, boats
from pymavlink import mavparm
from wires import HERE, free_port, said

from seahold import Autopilot
from seahold.core.signals import Battery, GnssFix, GnssVelocity, ImuSample
from seahold.drivers.nmea import NmeaDriver
from seahold.drivers.settings import LineSettings
from seahold.sim.rehearsal.loopback import UdpLink
from seahold.sim.rehearsal.nmea_talker import sentences

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
ALL = "drivers.mavlink.read=[gnss, attitude, battery]"


@pytest.fixture(params=BOARDS)
def launch(request, tmp_path):
    with boats(request.param, tmp_path) as make:
        yield make


def last(boat, kind):
    return [reading for reading in boat.readings if isinstance(reading, kind)][-1]


def test_the_boards_sensors_show_the_plants_motion(launch):
    boat = launch(ALL, "start.heading_deg=200", "vessel_changes.sensors.gnss={drift_m: 0}")
    boat.get_under_way()
    boat.run(12, (60, 40))
    east, north, yaw, surge, _, yaw_rate = boat.plant.motion
    fix, velocity, sample = (last(boat, kind) for kind in (GnssFix, GnssVelocity, ImuSample))
    antenna = east - 0.8 * math.cos(yaw), north - 0.8 * math.sin(yaw)
    assert math.dist(boat.scenario.setup.frame.to_local(fix.lat, fix.lon), antenna) < 1.3
    ahead = velocity.east * math.cos(yaw) + velocity.north * math.sin(yaw)
    assert surge > 1 and ahead == pytest.approx(surge, abs=0.2)
    assert abs(math.remainder(sample.yaw - yaw, math.tau)) < 0.1
    assert yaw_rate < -0.01 and sample.yaw_rate == pytest.approx(yaw_rate, abs=0.012)
    assert last(boat, Battery).voltage == pytest.approx(boat.plant.voltage, abs=0.5)


def mirrored_rmc(fix, velocity):
    """As ArduPilot's NMEA output has it: the course's east and north are swapped."""
    utc, *place = pynmea2.parse(sentences(fix, 0.0).decode().strip()).data[:5]
    knots = math.hypot(velocity.east, velocity.north) * 3600 / 1852
    course = math.degrees(math.atan2(velocity.north, velocity.east)) % 360
    return said(pynmea2.RMC("GP", "RMC", (utc, "A", *place, f"{knots:.2f}", f"{course:.2f}")))


def test_the_boards_mirrored_nmea_course_is_named_and_the_boat_keeps_its_route(launch):
    port = free_port()
    gnss = NmeaDriver(LineSettings(udp=port), None)
    lines = {4: f"udpclient:{HERE}:{port}"}
    changes = "drivers.mavlink.read=[attitude, battery]"
    boat = launch(changes, parameters={"SERIAL4_PROTOCOL": 20}, lines=lines)
    pilot, talker, track = Autopilot("ardupilot"), UdpLink(port), []

    def sail(seconds, is_over=lambda: False):
        end = boat.t + seconds
        while boat.t < end and not is_over():
            boat.run(0.05, pilot.step(boat.t).thrust_n.tolist())
            found = [r for r in boat.plant.readings if isinstance(r, GnssFix | GnssVelocity)]
            if found and not boat.program:
                talker.write(mirrored_rmc(*found))
            for reading in [*gnss.poll(boat.t), *boat.readings]:
                pilot.observe(reading)
            boat.readings.clear()
            track.append(boat.plant.motion[:2])

    sail(30, lambda: not boat.trouble and pilot.arm().accepted)
    sail(30)
    assert pilot.command("hold").accepted
    sail(40)
    assert math.dist(track[-1], track[-800]) < 10
    pilot.command("resume")
    sail(300, lambda: pilot.done)
    rejected = [event["sensor"] for event in pilot.events if event["kind"] == "sensor_rejected"]
    assert set(rejected) == {"gnss_velocity"} and pilot.done
    route = shapely.LineString([(0, 0), (5, 25), (30, 30), (0, 0)])
    assert shapely.distance(route, shapely.points(track)).max() < 10
    talker.close()
    gnss.line.close()


def test_a_dead_drivers_board_stops_within_half_a_second_and_stays_in_hold(launch):
    boat = launch()
    boat.get_under_way()
    assert set(boat.run(6, None)[12:]) == {NEUTRAL} and boat.board.mode == HOLD


def test_a_board_that_would_drive_home_by_itself_is_refused(launch):
    boat = launch()
    boat.get_under_way()
    for name, right in (("FS_ACTION", 2), ("BATT_FS_LOW_ACT", 0), ("FENCE_ACTION", 2)):
        boat.set(name, 1)
        boat.wait(lambda: f"{name} is 1 and must be 2" in boat.trouble, 15)  # noqa: B023
        assert set(boat.run(4)[2:]) == {NEUTRAL} and boat.board.mode == HOLD
        boat.set(name, right)


def test_an_emergency_stop_takes_the_boat_from_the_boards_own_return(launch):
    boat = launch()
    boat.get_under_way()
    boat.run(10, (100, 100))
    boat.set("FS_ACTION", 1)
    assert boat.run(4, None)[-1] != NEUTRAL and boat.board.mode == RTL
    boat.restart_driver()
    boat.run(2, (0, 0))
    assert "RTL" in boat.driver.why_not_still(boat.t)
    boat.driver.emergency_stop(boat.t)
    assert boat.wait(lambda: not boat.driver.why_not_still(boat.t), 1, (0, 0)) <= 0.3
    assert set(boat.run(3, (0, 0))) == {NEUTRAL} and boat.board.mode == HOLD


def test_an_emergency_stop_leaves_the_mode_alone_if_neutral_sticks_do(launch):
    boat = launch()
    boat.get_under_way()
    assert "µs" in boat.driver.why_not_still(boat.t)
    boat.driver.emergency_stop(boat.t)
    assert set(boat.run(3, (0, 0))[3:]) == {NEUTRAL} and boat.board.mode == MANUAL
    assert not boat.driver.why_not_still(boat.t)
    assert "does not report" in boat.driver.why_not_still(boat.t + 1)


def test_a_pilot_can_take_the_boat_again_after_an_emergency_stop(launch):
    boat = launch()
    boat.switch_radio_on()
    boat.get_under_way()
    boat.board.choose(ACRO)
    boat.radio[3] = 1900
    assert boat.run(3)[-1] != NEUTRAL
    boat.driver.emergency_stop(boat.t)
    assert boat.run(0.5)[-1] == NEUTRAL and boat.board.mode == HOLD
    boat.board.choose(ACRO)
    assert boat.run(3)[-1] != NEUTRAL


def test_overrides_hide_the_loss_of_the_transmitter(launch):
    """This is what the warning says. If a firmware learns better, the warning can go."""
    boat = launch()
    boat.switch_radio_on()
    boat.get_under_way()
    boat.radio = None
    assert NEUTRAL not in boat.run(8) and not boat.trouble
    assert boat.driver.board.radio.has_receiver


def test_a_battery_that_is_not_full_is_not_believed_full(launch):
    boat = launch("faults=[{at_s: 0, kind: battery_loss, left_percent: 30}]")
    boat.run(14, (0, 0))
    assert last(boat, Battery).charge == pytest.approx(0.3, abs=0.05)
    assert "battery_doubted" in [event.kind for event in boat.driver.events]


def test_a_count_against_the_wrong_capacity_is_refused(launch):
    boat = launch(parameters={"BATT_CAPACITY": 3300})  # 2,500 Wh at 25.6 V are 97,656 mAh.
    boat.wait(lambda: "BATT_CAPACITY is 3300 and must be 97656" in boat.trouble, 10)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"COMPASS_ENABLE": 0}, "no healthy compass"),
        ({"COMPASS_USE": 0}, "COMPASS_USE is 0"),
        ({"EK3_SRC1_YAW": 2}, "gives no heading"),
    ],
)
def test_a_yaw_that_nothing_measures_is_no_heading(launch, parameters, cause):
    boat = launch(ALL, "start.heading_deg=200", parameters=parameters)
    if not boat.program:
        boat.board.board.has_compass = "COMPASS_ENABLE" not in parameters
    boat.run(8, (0, 0))
    samples = [reading for reading in boat.readings if isinstance(reading, ImuSample)]
    assert samples and all(math.isnan(s.yaw) and math.isfinite(s.yaw_rate) for s in samples)
    assert cause in [e.message for e in boat.driver.events if e.kind == "heading_unusable"][-1]


@pytest.mark.parametrize(
    ("option", "runs", "stops", "more"),
    [
        (31, 1000, 2000, {}),
        (31, 2000, 1000, {"RC7_REVERSED": 1, "RC_OPTIONS": 128}),
        (46, 2000, 1000, {}),
        (165, 1500, 1000, {}),
    ],
)
def test_a_switch_that_stops_the_motors_is_seen(launch, option, runs, stops, more):
    boat = launch(parameters={"RC7_OPTION": option, **more})
    boat.switch_radio_on(ch7=stops)
    boat.radio[7] = runs
    boat.get_under_way()
    boat.radio[7] = stops
    boat.wait(lambda: "channel 7" in boat.driver.stop(boat.t), 0.3)
    assert boat.run(2)[-1] == NEUTRAL and "channel 7" in boat.trouble
    assert boat.board.mode == MANUAL
    boat.radio[7] = runs
    boat.wait(lambda: not boat.trouble, 1, (0, 0))
    assert boat.run(2)[-1] != NEUTRAL and not boat.trouble


@pytest.mark.parametrize(
    ("act", "cause", "within_s"),
    [
        (lambda boat: boat.board.arm(False), "disarmed", 0.3),
        (lambda boat: boat.press_safety_switch(), "safety switch", 0.3),
        (lambda boat: boat.stop_motors_unseen(), "do not follow", 0.5),
    ],
    ids=["disarm", "safety", "unseen"],
)
def test_a_stop_at_the_board_is_seen(launch, act, cause, within_s):
    boat = launch()
    boat.get_under_way()
    assert not boat.driver.stop(boat.t)
    act(boat)
    boat.wait(lambda: cause in boat.driver.stop(boat.t), within_s)


def test_neither_hard_steering_nor_a_stalled_driver_is_taken_for_a_stop(launch):
    boat = launch()
    boat.get_under_way()
    for thrusts in [(-70, 100), (100, -70), (-70, -70), (0.1, 0), None, (100, 100)]:
        for _ in range(80 if thrusts else 16):
            boat.run(0.05, thrusts)
            assert not (thrusts and boat.driver.stop(boat.t))
    assert boat.outputs == (1900, 1900)


@pytest.mark.parametrize("had_radio", [False, True])
def test_with_no_radio_a_change_from_hold_to_manual_stays(launch, had_radio):
    boat = launch()
    if had_radio:
        boat.switch_radio_on()
    boat.get_under_way()
    boat.radio = None
    for number in range(20):
        boat.board.choose(HOLD)
        boat.run(3 + 0.35 * number)
        boat.board.choose(MANUAL)
        assert boat.run(2)[-1] != NEUTRAL and boat.board.mode == MANUAL


def test_a_stick_that_is_left_down_is_named_and_held_neutral(launch):
    boat = launch()
    boat.switch_radio_on(ch3=1100)
    boat.board.arm()
    boat.wait(lambda: "throttle stick is not centred" in boat.trouble, 20)
    boat.radio[3] = 1500
    assert set(boat.run(2)[5:]) == {NEUTRAL} and "not centred" in boat.trouble
    boat.board.choose(HOLD)
    boat.run(2)
    boat.board.choose(MANUAL)
    assert boat.run(1)[-1] != NEUTRAL


@pytest.mark.parametrize("thrusts", [(0, 0), (25, 25)])
def test_a_radio_that_comes_on_unseen_bars_a_start_but_ends_no_voyage(launch, thrusts):
    boat = launch()
    boat.get_under_way()
    boat.run(11, thrusts)
    boat.radio = dict(CENTRED)
    boat.run(11, thrusts)
    assert ("have not been seen" in boat.trouble) == (not any(thrusts))


def test_a_stick_that_goes_down_unseen_moves_nothing_when_the_driver_ends(launch):
    boat = launch()
    boat.switch_radio_on()
    boat.get_under_way()
    boat.radio[3] = 1100
    boat.run(1, (0, 0))
    boat.wait(lambda: not boat.driver.let_go(boat.t), 0.5, (0, 0))
    assert set(boat.run(5, None)) == {NEUTRAL}


def test_nor_when_the_driver_lets_go_of_a_board_that_has_been_set_wrongly(launch):
    boat = launch()
    boat.switch_radio_on()
    boat.get_under_way()
    boat.radio[3] = 1100
    boat.set("MOT_THR_MAX", 90)
    assert min(min(boat.run(20))) == 1500 and boat.board.mode == HOLD


def test_and_only_for_seconds_when_the_driver_is_killed(launch):
    boat = launch()
    boat.switch_radio_on()
    boat.get_under_way()
    boat.radio[3] = 1100
    outputs = boat.run(6, None)
    # FS_GCS_TIMEOUT is 2 s, FS_TIMEOUT 1 s, and the board looks ten times a second.
    assert (1100, 1100) in outputs and set(outputs[66:]) == {NEUTRAL}


def test_the_check_names_wrong_parameters_and_its_file_mends_them(launch, tmp_path):
    wrong = {"FS_ACTION": 1, "RC_OVERRIDE_TIME": 3, "SERVO3_FUNCTION": 70, "ARMING_RUDDER": 2}
    right = {"FS_ACTION": 2, "RC_OVERRIDE_TIME": 0.5, "SERVO3_FUNCTION": 74, "ARMING_RUDDER": 1}
    boat = launch(parameters={**wrong, "SERIAL4_PROTOCOL": 20})
    boat.line.close()
    file, pause = tmp_path / "boat.param", threading.Event()

    def check(*options):
        command = [SEAHOLD, "check-board", "ardupilot", *(f"--set={c}" for c in boat.changes)]
        with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as process:
            while process.poll() is None:
                boat.run(0.05, None)
                pause.wait(0.02)
            return process.returncode, process.stdout.read()

    status, printed = check("--json", "--out", str(file))
    found = json.loads(printed)
    assert {f["name"]: (f["value"], f["right"]) for f in found["wrong"]} == {
        name: (wrong[name], right[name]) for name in wrong
    }
    assert status == 1 and any("mirrored" in notice for notice in found["notices"])
    loaded = mavparm.MAVParmDict()
    loaded.load(str(file))
    assert loaded == right
    for name, value in loaded.items():
        boat.set(name, value)
    assert check() == (0, "The board's parameters are right.\n")


@pytest.mark.parametrize("program", FIRMWARE)
def test_the_firmwares_esc_telemetry_is_read(program, tmp_path):
    """Its simulated controllers turn at whatever speed a parameter says."""
    with boats(program, tmp_path) as launch:
        boat = launch(parameters={"SIM_VIB_MOT_MASK": 0b101, "SIM_ESC_ARM_RPM": 1200})
        boat.get_under_way()
        shafts = boat.shafts(4)
        boat.set("SIM_ESC_ARM_RPM", 300)
        assert boat.shafts(1) == pytest.approx([speed / 4 for speed in shafts], rel=0.02)
        boat.set("SIM_VIB_MOT_MASK", 0b100)
        for _ in range(30):
            port, starboard = boat.shafts(0.2 if _ else 0.6)
            assert (port, starboard) == pytest.approx((shafts[0], shafts[1] / 4), rel=0.02)


@pytest.mark.parametrize("program", FIRMWARE)
def test_the_firmware_listens_for_no_radio_and_ends_with_its_rehearsal(program, tmp_path):
    with boats(program, tmp_path) as launch:
        launch()
        (child,) = [c for c in psutil.Process().children() if c.cmdline()[:1] == [program]]
        words = child.cmdline()
        open_to_all = [c.laddr.port for c in child.net_connections() if c.laddr.ip != "127.0.0.1"]
        # The one is the socket that sends its outputs, which the kernel has bound.
        assert len(open_to_all) == 1 and str(open_to_all[0]) not in words
    assert not child.is_running()
