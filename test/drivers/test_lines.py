"""NMEA over each real transport. pynmea2 writes the sentences."""

import itertools
import math
import time

import psutil
import pynmea2
import pytest
from wires import Serial, Tcp, Udp, gga, line_settings, said, until

from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, WaterSpeed
from seahold.drivers import lines
from seahold.drivers.clocks import SensorClock
from seahold.drivers.nmea import NmeaDriver
from seahold.drivers.settings import LineSettings
from seahold.sim.rehearsal.nmea_talker import sentences


@pytest.fixture(autouse=True)
def hasty(monkeypatch):
    monkeypatch.setattr(lines, "RETRY_S", 0.02)


def heard(driver, wire, data):
    """Say `data()` again and again until a reading comes."""

    def attempt():
        wire.say(data())
        return driver.poll(time.time())

    return until(attempt, "a reading")


def down(driver, words):
    until(lambda: not driver.poll(0.0) and words in driver.line.trouble, f"'{words}'")


def fixes():
    ticks = itertools.count()
    return lambda: gga(f"1200{next(ticks) / 1000:06.3f}")


@pytest.mark.parametrize("kind", [Serial, Tcp, Udp])
def test_a_line_that_comes_late_drops_and_comes_back(kind, tmp_path, monkeypatch):
    wire, talk = kind(tmp_path), fixes()
    driver = NmeaDriver(line_settings(wire), None)
    monkeypatch.setattr(lines, "SILENCE_S", 0.3 if kind is Udp else 60)
    events = []
    down(driver, {Serial: "no such file", Tcp: "refused", Udp: "silent"}[kind])
    for _ in range(2):
        events += driver.line.news(0.0) + driver.line.news(0.0)
        wire.plug()
        assert heard(driver, wire, talk)[0].lat == pytest.approx(48.1173)
        events += driver.line.news(0.0)
        wire.unplug()
        until(lambda: not driver.poll(0.0) and driver.line.trouble, "the drop")
    assert [event.kind for event in events] == ["line_down", "line_up"] * 2
    driver.line.close()


def test_a_connection_that_falls_silent_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "SILENCE_S", 0.1)
    wire = Tcp(tmp_path)
    wire.plug()
    driver = NmeaDriver(line_settings(wire), None)
    until(lambda: driver.poll(0.0) or wire.say(b"") or len(wire.clients) > 1, "a new connection")
    driver.line.close()
    wire.unplug()


def test_a_port_alone_listens_on_loopback_only(tmp_path):
    wire = Udp(tmp_path)
    wire.plug()
    driver = NmeaDriver(line_settings(wire), None)
    heard(driver, wire, gga)
    bound = [c.laddr for c in psutil.Process().net_connections("udp")]
    assert [at.ip for at in bound if at.port == wire.settings["udp"]] == ["127.0.0.1"]
    second = NmeaDriver(line_settings(wire), None)
    down(second, "already in use")
    driver.line.close()
    wire.unplug()


def test_the_usual_slips_with_a_serial_port_are_named(tmp_path):
    wire = Serial(tmp_path)
    wire.plug()
    driver = NmeaDriver(line_settings(wire), None)
    until(lambda: wire.say(b"\xf8\x80\x00") or driver.poll(0.0) or "baud" in driver.trouble(), "it")
    heard(driver, wire, lambda: said(pynmea2.HDM("HC", "HDM", ("10.0", "M"))))
    assert "declination_deg" in driver.trouble()
    down(NmeaDriver(line_settings(wire), None), "another program")
    driver.line.close()
    wire.unplug()
    (tmp_path / "file").write_text("")
    down(NmeaDriver(LineSettings(serial=str(tmp_path / "file"), baud=4800), None), "ioctl")


def test_a_backlog_keeps_its_ages(tmp_path):
    """The receiver's clock is hours off ours, and three seconds of it come in one lump."""
    wire = Udp(tmp_path)
    wire.plug()
    driver = NmeaDriver(line_settings(wire, latency_s=0.25), None)
    heard(driver, wire, lambda: said(pynmea2.HDT("HE", "HDT", ("10.0", "T"))))
    until(lambda: not driver.poll(0.0), "quiet")
    vtg = said(pynmea2.VTG("GN", "VTG", ("90.0", "T", "", "M", "2.0", "N", "", "K")))
    wire.say(b"".join(gga(f"12000{second}") + vtg for second in range(4)))
    readings = until(lambda: driver.poll(1000.0), "the lump")
    assert [reading.t for reading in readings] == [t + 996.75 for t in (0, 0, 1, 1, 2, 2, 3, 3)]
    wire.say(gga("120004"))
    assert until(lambda: driver.poll(1001.6), "a late fix")[0].t == 1000.75
    wire.say(gga("120004", "4807.039"))
    assert until(lambda: driver.poll(1001.8), "one in the same second")[0].t == 1001.55
    driver.line.close()
    wire.unplug()


@pytest.mark.parametrize("step", [-3600, -1, 1, 3600])
def test_a_sensors_clock_that_is_set_is_followed(step):
    clock = SensorClock()
    ours = [clock.ours(50 + t + step * (t >= 20), 1000 + t) - 1000 - t for t in range(40)]
    assert max(ours) == 0 and ours[:20] == [0] * 20 and ours[31:] == [0] * 9


def test_pynmea2_reads_what_a_rehearsal_says():
    def parsed(reading):
        return [pynmea2.parse(line, check=True) for line in sentences(reading, 0).decode().split()]

    (fix,) = parsed(GnssFix(3661.25, -15.9999999999, -7.25))
    assert (fix.latitude, fix.longitude) == pytest.approx((-16, -7.25), abs=1e-8)
    assert str(fix.timestamp).startswith("01:01:01.25")
    (track,) = parsed(GnssVelocity(0, -1.0, 0.0))
    assert (track.true_track, track.spd_over_grnd_kmph) == (270, 3.6)
    heading, turn = parsed(ImuSample(0, math.pi / 2, math.radians(1)))
    assert (float(heading.heading), float(turn.rate_of_turn)) == (0, -60)
    (wind,) = parsed(ApparentWind(0, 0.0, 5.0))
    assert (wind.wind_angle, wind.wind_speed, wind.reference) == (90, 5, "R")
    (log,) = parsed(WaterSpeed(0, 0.0, 1852 / 3600))
    assert float(log.trans_water_spd) == -1
