"""The MAVLink driver against the stand-in board, and against pymavlink's own connections."""

import math
import socket
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymavlink import mavutil
from pymavlink.dialects.v20 import ardupilotmega as peer
from wires import HERE, free_port, until

from seahold.core.signals import Battery, GnssFix, GnssVelocity, ImuSample
from seahold.drivers.autopilot import RoverLink
from seahold.drivers.lines import Line
from seahold.drivers.settings import Mavlink
from seahold.formats.vessels import load_vessel
from seahold.sim.rehearsal.autopilot_board import Board

BOAT = load_vessel("catamaran")
OUTPUTS = {"port": {"output": 1}, "starboard": {"output": 3}}
NEUTRAL = (1500, 1500)
MANUAL, HOLD = 0, 4


class Pipe(bytearray):
    write = bytearray.extend

    def read(self):
        data, self[:] = bytes(self), b""
        return data


class Rig:
    """A driver and a board, in a time of their own."""

    def __init__(self, **parameters):
        settings = Mavlink(udp=14550, thrusters=OUTPUTS)
        self.down, self.up, self.t = Pipe(), Pipe(), 0.0
        self.driver = RoverLink(settings, BOAT, self.down)
        self.board = Board(settings, BOAT, self.up)
        self.board.parameters.update(parameters)

    def run(self, seconds, thrusts=(25, 25)):
        """With None for `thrusts`, the driver is dead. Returns the two outputs."""
        for _ in range(round(seconds / 0.05)):
            self.t += 0.05
            if thrusts:
                self.driver.feed(self.up.read(), self.t, self.t)
                self.driver.send(thrusts, self.t)
            self.board.feed(self.down.read(), self.t)
        pulses = self.board.pulses()
        return pulses[1], pulses[3]

    @property
    def trouble(self):
        return self.driver.trouble(self.t)


def overrides(data):
    found = peer.MAVLink(None).parse_buffer(data) or []
    return [(m.chan1_raw, m.chan3_raw) for m in found if m.get_type() == "RC_CHANNELS_OVERRIDE"]


@pytest.mark.parametrize(
    ("parameters", "sticks"),
    [
        # Port at 1712.5 µs is 0.531 of its range. A stick moves 370 µs beyond a dead zone of 30.
        ({"PILOT_STEER_TYPE": 1}, (1727, 1500)),
        ({"PILOT_STEER_TYPE": 3}, (1628, 1628)),
        ({"PILOT_STEER_TYPE": 1, "RC1_REVERSED": 1, "RC1_DZ": 0, "RC1_MIN": 1000}, (1234, 1500)),
    ],
)
def test_the_sticks_for_port_thrust_alone(parameters, sticks):
    rig = Rig(**parameters)
    rig.run(4)
    rig.driver.send((25, 0), rig.t)
    assert overrides(rig.down.read()) == [sticks]


@pytest.mark.parametrize("steering", [1, 3])
@pytest.mark.parametrize(
    "calibration", [{}, {"RC1_MIN": 982, "RC3_TRIM": 1480, "RC3_REVERSED": 1, "SERVO3_MAX": 2000}]
)
def test_the_outputs_are_the_curves_pulses_whatever_the_radio(steering, calibration):
    rig = Rig(PILOT_STEER_TYPE=steering, **calibration)
    rig.run(4)
    for thrusts, pulses in [((25, -17.5), (1712.5, 1287.5)), ((100, 100), (1900, 1900))]:
        assert rig.run(0.2, thrusts) == pytest.approx(pulses, abs=5)
        assert rig.driver.thrusts(rig.t) == pytest.approx(thrusts, rel=0.05)
    assert rig.run(0.1, (0, 0)) == NEUTRAL


def test_a_reversed_output_is_mirrored():
    rig = Rig(SERVO3_REVERSED=1)
    assert rig.run(4) == pytest.approx((1712, 1288), abs=5)
    assert rig.driver.thrusts(rig.t) == pytest.approx((25, 25), rel=0.05)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RC_OVERRIDE_TIME", 3),
        ("RC_OVERRIDE_TIME", -1),
        ("RC_OVERRIDE_TIME", 0),
        ("RC_FS_TIMEOUT", 1),
        ("FS_THR_ENABLE", 0),
        ("RC_OPTIONS", 34),
        ("MAV_GCS_SYSID", 254),
        ("PILOT_STEER_TYPE", 0),
        ("MOT_SLEWRATE", 100),
        ("SERVO1_FUNCTION", 51),
        ("SERVO1_FUNCTION", 74),
        ("SERVO3_TRIM", 1100),
        ("SERVO3_MAX", 1500),
        ("RC3_TRIM", 1100),
        ("FS_ACTION", 0),
        ("FS_ACTION", 3),
        ("FS_ACTION", 6),
        ("FS_GCS_ENABLE", 0),
        ("FS_GCS_TIMEOUT", 5),
        ("FS_TIMEOUT", 30),
        ("FS_THR_VALUE", 1150),
        ("BATT_FS_CRT_ACT", 4),
        ("BATT2_FS_LOW_ACT", 1),
        ("FENCE_ACTION", 6),
        ("INITIAL_MODE", 10),
        ("ARMING_RUDDER", 2),
        ("MANUAL_OPTIONS", 1),
        ("BATT_MONITOR", 0),
    ],
)
def test_a_board_that_is_set_up_wrongly_is_sent_no_override(name, value):
    rig = Rig(**{name: value})
    rig.run(4)
    rig.driver.send((25, 25), rig.t)
    assert overrides(rig.down.read()) == []
    assert f"{name} is {value} and must be" in rig.trouble


def test_a_parameter_changed_under_way_stops_the_thrust_and_changing_it_back_mends_it():
    rig = Rig()
    assert rig.run(4) != NEUTRAL
    rig.board.parameters["FS_THR_ENABLE"] = 0  # So the board would keep the last sticks for ever.
    assert rig.run(12) == NEUTRAL
    rig.board.parameters["FS_THR_ENABLE"] = 1
    assert rig.run(12) == NEUTRAL and "Hold" in rig.trouble
    rig.board.mode = MANUAL
    assert rig.run(1) != NEUTRAL


def test_older_firmware_lacks_some_parameters_but_may_not_lack_others():
    rig = Rig()
    del rig.board.parameters["MOT_THST_ASYM"]
    assert rig.run(4) != NEUTRAL
    rig = Rig()
    del rig.board.parameters["RC_OVERRIDE_TIME"]
    assert rig.run(6) == NEUTRAL and "RC_OVERRIDE_TIME" in rig.trouble


def test_the_board_stops_within_its_time_out_when_the_driver_dies():
    rig = Rig()
    assert rig.run(4) != NEUTRAL
    assert rig.run(0.55, None) == NEUTRAL


def test_a_pilot_gets_the_sticks_by_leaving_manual_mode():
    rig = Rig()
    rig.board.radio = {1: 1500, 3: 1500}
    rig.run(4)
    rig.board.mode = HOLD
    rig.run(0.3)
    rig.driver.send((25, 25), rig.t)
    assert overrides(rig.down.read()) == [NEUTRAL] and "Manual" in rig.trouble
    rig.run(0.6)
    rig.driver.send((25, 25), rig.t)
    assert overrides(rig.down.read()) == []


def test_a_disarmed_board_is_sent_neutral_so_that_arming_starts_nothing():
    rig = Rig()
    rig.board.armed = False
    rig.run(4)
    rig.driver.send((25, 25), rig.t)
    assert overrides(rig.down.read()) == [NEUTRAL] and "disarmed" in rig.trouble


def test_a_board_that_is_not_heard_is_sent_no_thrust():
    rig = Rig()
    rig.run(4)
    rig.driver.send((25, 25), rig.t + 0.8)
    assert overrides(rig.down.read()) == [NEUTRAL]
    rig.driver.feed(b"", rig.t + 3, rig.t + 3)
    assert "no heartbeat" in rig.driver.trouble(rig.t + 3)


def test_reports_over_pymavlinks_own_udp_connection(monkeypatch):
    monkeypatch.setenv("MAVLINK20", "1")
    mavutil.set_dialect("ardupilotmega")
    settings = Mavlink(udp=free_port(), thrusters=OUTPUTS, latency_s=0.2)
    line = Line(settings)
    driver, readings = RoverLink(settings, BOAT, line), []
    far = mavutil.mavlink_connection(f"udpout:{HERE}:{settings.udp}", 1, 1, 1)
    far.port.bind((HERE, 0))

    def poll():
        readings.extend(driver.feed(line.read(), 1000.0, time.monotonic()))

    asked = {}

    def is_asked():
        far.mav.heartbeat_send(
            peer.MAV_TYPE_SURFACE_BOAT, peer.MAV_AUTOPILOT_ARDUPILOTMEGA, 0, 0, 0
        )
        poll()
        while message := far.recv_match(type=["COMMAND_LONG", "PARAM_REQUEST_READ"]):
            if message.get_type() == "PARAM_REQUEST_READ":
                far.mav.param_value_send(message.param_id.encode(), 1, 9, 0, 0)
                continue
            assert (message.get_srcSystem(), message.command) == (255, 511)
            asked[peer.mavlink_map[round(message.param1)].msgname] = message.param2
        return len(asked) == 8 and not driver.board.why_unread()

    until(is_asked, "requests for message rates and parameters")
    assert asked["ATTITUDE"] == asked["SERVO_OUTPUT_RAW"] == 50_000

    place = (-157_800_000, -478_200_000, 0, 0, 0)
    far.mav.gps_raw_int_send(1_000_000, peer.GPS_FIX_TYPE_NO_FIX, *place, 0, 0, 0)
    for _ in range(2):  # The board repeats a fix until it has a new one.
        far.mav.gps_raw_int_send(2_000_000, 6, *place, 150, 9000, 12, h_acc=500, vel_acc=100)
    far.mav.gps_raw_int_send(3_000_000, 3, *place[:3], 9990, 0, 0, 0, 3)  # Three satellites.
    far.mav.sys_status_send(*[peer.MAV_SYS_STATUS_SENSOR_3D_MAG] * 3, *[0] * 10)
    far.mav.ahrs2_send(0, 0, 0, 0, 0, 0)
    far.mav.attitude_send(2000, 0, 0, math.pi / 2, 0, 0, 0.25)  # East, and turning to starboard.
    far.mav.srcSystem = 2
    far.mav.attitude_send(2000, 0, 0, 1, 0, 0, 0)
    far.mav.srcSystem = 1
    far.mav.statustext_send(peer.MAV_SEVERITY_CRITICAL, b"PreArm: \x1bCompass")
    far.mav.battery_status_send(0, 0, 0, 0, [65534, 10466] + [65535] * 8, 1250, -1, -1, 80)
    until(lambda: poll() or len(readings) >= 4, "the readings")
    fix, velocity, attitude, battery = readings
    assert fix == GnssFix(999.8, -15.78, -47.82, 0.25)
    assert isinstance(velocity, GnssVelocity) and isinstance(attitude, ImuSample)
    assert (velocity.east, velocity.north, velocity.variance) == pytest.approx((1.5, 0, 0.01))
    assert (attitude.yaw, attitude.yaw_rate) == pytest.approx((0, -0.25), abs=1e-6)
    assert battery == Battery(1000.0, 76.0, 12.5, 0.8)
    assert driver.events[0].message == "The autopilot says: PreArm: Compass"
    far.close()
    line.close()


def test_a_copter_is_refused_over_pymavlinks_own_tcp_server():
    port = free_port(socket.SOCK_STREAM)
    far = mavutil.mavlink_connection(f"tcpin:{HERE}:{port}", 1, 1, 1)
    settings = Mavlink(tcp=port, thrusters=OUTPUTS)
    line = Line(settings)
    driver = RoverLink(settings, BOAT, line)

    def is_refused():
        if far.recv_match(type="HEARTBEAT"):
            far.mav.heartbeat_send(peer.MAV_TYPE_QUADROTOR, 3, 128, 0, 4)
        driver.feed(line.read(), 0.0, 100 * time.monotonic())
        return "does not run ArduPilot Rover" in driver.trouble(0.0)

    until(is_refused, "the refusal")
    line.close()
    far.close()


@st.composite
def packets(draw):
    """A message of a kind that the driver reads, with a right checksum and any bytes in it."""
    kind = peer.mavlink_map[draw(st.sampled_from([0, 1, 22, 24, 30, 36, 65, 147, 253, 11030]))]
    size = kind.unpacker.size
    payload, message = (
        draw(st.binary(min_size=size, max_size=size)),
        peer.MAVLink_message(kind.id, ""),
    )
    return message._pack(peer.MAVLink(None, 1, 1), kind.crc_extra, payload)


@st.composite
def parameter_packets(draw):
    name = draw(st.sampled_from(sorted(Rig().board.parameters)))
    value = draw(st.floats(width=32) | st.sampled_from([0, 1500, 1900]))
    link = peer.MAVLink(None, 1, 1)
    return link.param_value_encode(name.encode(), value, 9, 0, 0).pack(link)


@given(st.lists(packets() | parameter_packets() | st.binary(), min_size=5, max_size=25))
def test_any_bytes_from_the_board_leave_the_driver_sane(pieces):
    rig = Rig()
    rig.run(3.5)
    for piece in pieces:
        for reading in rig.driver.feed(piece, rig.t, rig.t):
            assert math.isfinite(reading.t) and reading.t <= rig.t + 1e-2
        rig.driver.send((25, -25), rig.t)
        assert all(-70.01 <= thrust <= 100.01 for thrust in rig.driver.thrusts(rig.t))
    assert all(
        800 <= pulse <= 2200 or pulse == 65535 for pair in overrides(rig.down) for pulse in pair
    )
