import datetime
import json
import math

import pynmea2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, WaterSpeed
from seahold.formats.nmea import Decoder

GGA = "GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,"
RMC = "GPRMC,123519,A,4807.038,N,01131.000,E,2.0,090.0,230394,003.1,W"
OTHERS = [
    "GPVTG,090.0,T,,M,2.0,N,3.7,K,A",
    "GPGST,123519,1,1,1,0,0.3,0.4,1",
    "HETHS,10.0,A",
    "HEHDT,10.0,T",
    "HCHDG,10.0,2.0,W,3.0,E",
    "HCHDM,10.0,M",
    "TIROT,60,A",
    "WIMWV,90,R,10,M,A",
    "VDVBW,2,1,A,,,V",
]


def line(body):
    return f"${body}*{pynmea2.NMEASentence.checksum(body):02X}\r\n".encode("latin-1")


def decode(*bodies, **settings):
    decoder = Decoder(**settings)
    return decoder.feed(b"".join(map(line, bodies))), decoder.counts


def only(kind, readings):
    return [reading for reading in readings if isinstance(reading, kind)]


def compass(sample):
    return (90 - math.degrees(sample.yaw)) % 360


@pytest.mark.parametrize("talker", ["GP", "GN", "II", "BD"])
def test_a_fix_from_any_talker(talker):
    (fix,), _ = decode(talker + GGA[2:].replace(",N,", ",S,").replace(",E,", ",W,"))
    assert (fix.t, fix.lat, fix.lon) == pytest.approx((45319, -48.1173, -11.5166667))


@pytest.mark.parametrize("order", [(GGA, RMC, OTHERS[0]), (RMC, OTHERS[0], GGA)])
def test_the_sentences_of_one_instant_are_one_fix_and_one_velocity(order):
    readings, counts = decode(*order)
    assert [type(reading) for reading in readings] == [GnssFix, GnssVelocity]
    assert counts.fixes == 1


@pytest.mark.parametrize(
    "body", [RMC, OTHERS[0], "GPVTG,090.0,T,,M,,N,3.704,K", "GPVTG,090.0,,2.0,3.7"]
)
def test_two_knots_on_090_is_east(body):
    (velocity,) = only(GnssVelocity, decode(body)[0])
    assert (velocity.east, velocity.north) == pytest.approx((1.029, 0), abs=5e-4)


@pytest.mark.parametrize("gap", [b"", b"\r\n"])
def test_half_a_sentence_a_stray_byte_an_empty_gga_and_a_good_one_are_one_fix(gap):
    decoder = Decoder()
    stream = [line(GGA)[:30], b"\xff", line("GPGGA,,,,,,0,00,,,M,,M,,"), line(GGA)]
    assert [type(reading) for reading in decoder.feed(gap.join(stream))] == [GnssFix]
    assert (decoder.counts.bad_sentences, decoder.counts.void_fixes) == (2 if gap else 1, 1)


@pytest.mark.parametrize(
    "body",
    [
        *(GGA.replace(",E,1,", f",E,{quality},") for quality in "0678"),
        RMC.replace(",A,", ",V,"),
        RMC + ",E",
        "GPRMC,123519,A,0000.000,N,00000.000,E,0.0,0.0,230394,,",
        "GPVTG,090.0,T,,M,2.0,N,3.7,K,N",
        "HETHS,10.0,V",
        "HEHDT,,T",
        "TIROT,60,V",
        "WIMWV,90,T,10,M,A",
        "WIMWV,90,R,10,M,V",
        "PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30",
    ],
)
def test_what_was_not_measured_gives_no_reading_and_is_not_bad(body):
    readings, counts = decode(body)
    assert (readings, counts.bad_sentences) == ([], 0)


@pytest.mark.parametrize(
    "body",
    [
        GGA.replace("4807.038", "4867.038"),
        GGA.replace("4807.038", "9107.038"),
        GGA.replace("4807.038", "48.1173e2"),
        GGA.replace(",N,", ",E,"),
        GGA.replace(",N,", ",,"),
        GGA.replace("123519", "253519"),
        RMC.replace("2.0", "nan"),
        "HEHDT,400,T",
        "HEHDT,1_0,T",
        "WIMWV,90,R,10,X,A",
    ],
)
def test_an_impossible_value_is_a_bad_sentence(body):
    readings, counts = decode(body)
    assert (readings, counts.malformed) == ([], 1)


def test_a_wrong_or_missing_checksum_is_refused():
    decoder = Decoder()
    assert decoder.feed(f"${GGA}*00\n${GGA}\nhello\n\n${GGA}*4".encode()) == []
    decoder.finish()
    assert (decoder.counts.bad_checksums, decoder.counts.malformed) == (1, 3)


@pytest.mark.parametrize(
    "form", [b"%b", b"1397678239000;N;%b\n", b"NMEA,%b,1397678239\n", b"\\s:r1,c:1*4A\\%b\r"]
)
def test_a_loggers_own_text_is_passed_over(form):
    decoder = Decoder()
    assert len(decoder.feed(form % line(GGA).strip())) == 1
    assert decoder.counts.bad_sentences == 0


def test_a_receiver_that_is_frozen_gives_no_more_readings():
    readings, counts = decode(*[GGA, RMC, OTHERS[0]] * 5)
    assert (len(readings), counts.fixes, counts.repeated_fixes) == (2, 5, 4)


def test_time_runs_on_through_midnight():
    decoder = Decoder()
    late = RMC.replace("123519", "235959.5")
    early = GGA.replace("123519", "000000.5")
    fixes = only(GnssFix, decoder.feed(line(late) + line(early)))
    assert [fix.t for fix in fixes] == [86399.5, 86400.5]
    day = datetime.datetime(1994, 3, 23, tzinfo=datetime.timezone.utc)
    assert decoder.midnight == day.timestamp()


def test_gst_gives_the_variance_for_a_few_seconds():
    later = [GGA.replace("123519", time) for time in ("123520", "123530")]
    fixes, _ = decode(GGA, OTHERS[1], *later)
    assert [fix.variance for fix in fixes] == pytest.approx([0, 0.16, 0])


@pytest.mark.parametrize(
    ("bodies", "declination", "true"),
    [
        (["HEHDT,10.0,T"], 5.0, 10.0),
        (["HETHS,10.0,A"], 5.0, 10.0),
        (["HCHDG,10.0,2.0,W,3.0,E"], None, 11.0),
        (["HCHDG,10.0,2.0,W,3.0,E"], -20.0, 348.0),
        (["HCHDM,10.0,M"], 5.0, 15.0),
        ([RMC, "HCHDM,10.0,M"], None, 6.9),
    ],
)
def test_headings_come_out_true(bodies, declination, true):
    readings, counts = decode(*bodies, declination_deg=declination)
    assert compass(readings[-1]) == pytest.approx(true)
    assert counts.uncorrected_headings == 0


def test_a_magnetic_heading_with_no_declination_is_counted():
    assert decode("HCHDM,10.0,M")[1].uncorrected_headings == 1


def test_a_compass_stands_in_only_when_the_gyro_stops():
    both, alone = ["HEHDT,10.0,T", "HCHDM,14.0,M"] * 30, ["HCHDM,14.0,M"] * 30
    headings = [round(compass(sample)) for sample in decode(*both, *alone)[0]]
    assert headings == [10] * 30 + [14] * 11


def gga(quality, satellites, hdop, second=19):
    return f"GPGGA,1235{second},4807.038,N,01131.000,E,{quality},{satellites},{hdop},545.4,M,,M,,"


@pytest.mark.parametrize(
    "poor", [gga(1, "03", 99.9), gga(4, "03", 1), gga(1, 8, 25), gga(0, 0, "")]
)
def test_a_fix_of_no_worth_is_not_used_though_its_rmc_says_that_it_is_good(poor):
    readings, counts = decode(poor, RMC, OTHERS[0])
    assert (readings, counts.void_fixes, counts.bad_sentences) == ([], 2, 0)
    assert only(GnssFix, decode(poor, RMC.replace("GP", "II"))[0])


@pytest.mark.parametrize(
    ("quality", "hdop", "usual_m", "error_m"),
    [(1, 0.9, 2, 0), (1, 8, 2, 8), (4, 0.9, 0.03, 0), (5, 1, 0.03, 0.2), (1, "", 0.03, 1)],
)
def test_a_fix_that_is_worse_than_usual_says_so(quality, hdop, usual_m, error_m):
    later = RMC.replace("123519", "123520")
    fixes = only(GnssFix, decode(gga(quality, 9, hdop), later, usual_m=usual_m)[0])
    assert [fix.variance for fix in fixes] == pytest.approx([error_m**2] * 2)


def test_hdt_is_not_used_while_its_instruments_ths_is_void():
    assert not decode(*["GNTHS,10.0,V", "GPHDT,10.0,T"] * 50)[0]
    readings, _ = decode("GNTHS,10.0,V", "HEHDT,20.0,T", "GNTHS,30.0,A")
    assert [*map(compass, readings)] == pytest.approx([20, 30])


def test_two_talkers_are_not_mixed_and_the_second_stands_in_for_the_first():
    both = ["HEHDT,10.0,T", "GPHDT,14.0,T", "HEROT,60,A", "TIROT,120,A"] * 40
    readings, _ = decode(*both)
    assert {round(compass(r)) for r in readings if math.isfinite(r.yaw)} == {10}
    assert {r.yaw_rate for r in readings if math.isnan(r.yaw)} == {-math.radians(1)}
    assert compass(decode(*both, *["GPHDT,14.0,T"] * 25)[0][-1]) == pytest.approx(14)


def test_a_log_of_one_axis_gives_its_speed_and_no_sway():
    ((speed,), _) = decode("VDVBW,3.6,,A,,,V")
    assert speed.surge == pytest.approx(1.852) and math.isnan(speed.sway)


def test_starboard_is_negative():
    (turn, wind, water), _ = decode("TIROT,60,A", "WIMWV,90,R,10,M,A", "VDVBW,2,1,A,,,V")
    assert turn.yaw_rate == pytest.approx(-math.radians(1)) and math.isnan(turn.yaw)
    assert isinstance(wind, ApparentWind) and isinstance(water, WaterSpeed)
    assert (wind.x, wind.y) == pytest.approx((0, 10))  # From starboard, so towards port.
    assert (water.surge, water.sway) == pytest.approx((1.0289, -0.5144), abs=1e-4)


@pytest.mark.parametrize(("speed", "unit"), [(36, "K"), (10, "M"), (19.4384, "N")])
def test_a_head_wind_in_each_unit(speed, unit):
    (wind,), _ = decode(f"WIMWV,0,R,{speed},{unit},A")
    assert (wind.x, wind.y) == pytest.approx((-10, 0), abs=1e-3)


@st.composite
def mangled(draw):
    """A sentence with a right checksum and wrong fields."""
    fields = draw(st.sampled_from([GGA, RMC, *OTHERS])).split(",")
    junk = st.sampled_from(["", "nan", "inf", "1e999", "-1", "9" * 400, ".", "²"])
    for index in draw(st.lists(st.integers(1, len(fields) - 1), max_size=3)):
        fields[index] = draw(junk | st.text("0123456789.-+ANSEWV$ ", max_size=12))
    return line(",".join(fields[: draw(st.integers(1, 16))]))


PIECES = mangled() | st.binary() | st.sampled_from([b"*", b"$", b"*4", b"x" * 1500, line(GGA)])


@given(st.lists(PIECES, min_size=5, max_size=40), st.integers(1, 50))
def test_any_bytes_cut_anywhere_give_the_same_sane_readings(pieces, size):
    stream, whole, cut = b"".join(pieces), Decoder(), Decoder()
    readings = whole.feed(stream)
    again = [r for at in range(0, len(stream), size) for r in cut.feed(stream[at : at + size])]
    assert repr(again) == repr(readings) and cut.counts == whole.counts
    for reading in readings:
        match reading:
            case GnssFix(t, lat, lon, variance):
                assert abs(lat) <= 90 and abs(lon) <= 180 and math.isfinite(t + variance)
            case ImuSample(_, yaw, rate):
                assert math.isfinite(yaw) != math.isfinite(rate)
            case GnssVelocity(_, x, y) | ApparentWind(_, x, y) | WaterSpeed(_, x, y):
                assert math.hypot(x, y) < 2000


@given(st.binary(max_size=300))
def test_a_good_sentence_is_found_after_any_bytes(junk):
    assert isinstance(Decoder().feed(junk + line(GGA))[-1], GnssFix)


LOGS = ["gofree-merrimac.log", "gps.log", "irene_lake_geneva.log", "irene_bad_checksums.log"]


@pytest.mark.parametrize("name", LOGS)
def test_real_logs_agree_with_pynmea2(shared_data, name):
    data = (shared_data / "nmea" / name).read_bytes()
    reference = json.loads((shared_data / "nmea/reference.json").read_text())["files"][name]
    decoder = Decoder(declination_deg=0.0)
    readings = decoder.feed(data)
    decoder.finish()
    assert decoder.counts.kinds == reference["sentences"]
    assert decoder.counts.bad_sentences == reference["bad_checksums"]
    assert decoder.counts.fixes == max(reference[kind]["valid_fixes"] for kind in ("GGA", "RMC"))

    places, first_kinds, headings = {}, {}, []
    for text in data.decode().splitlines() if decoder.counts.fixes else []:
        if text[3:6] in ("GGA", "RMC"):
            said = pynmea2.parse(text, check=True)
            if first_kinds.setdefault(said.timestamp, text[3:6]) == text[3:6]:
                places[said.timestamp, said.latitude, said.longitude] = None
        elif text[3:6] == "HDG":
            headings.append(float(pynmea2.parse(text, check=True).heading) % 360)
    ours = [value for fix in only(GnssFix, readings) for value in (fix.lat, fix.lon)]
    assert ours == pytest.approx([value for place in places for value in place[1:]], abs=1e-10)
    assert [compass(s) for s in only(ImuSample, readings)] == pytest.approx(headings, abs=1e-9)
