"""`seahold replay`, on recordings and on NMEA logs."""

import cmath
import csv
import gzip
import json
import math
import random
from pathlib import Path

import numpy as np
import pynmea2
import pytest
from bags import rewrite
from geographiclib.geodesic import Geodesic
from mcap.writer import CompressionType

from seahold.core.errors import InputError
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.tools.recorder import sail_and_record
from seahold.tools.replay import replay

KNOT = 1852 / 3600


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "run.mcap"
    glitch = "faults=[{kind: gnss_offset, at_s: 8, duration_s: 3, east_m: 0, north_m: 11}]"
    scenario = load_scenario(Request("trial", changes=("duration_s=40", glitch)))
    return path, sail_and_record(scenario, path)


def sentences(t, lat, lon, course=90.0, speed=0.0, heading=True):
    def angle(value, digits):
        return f"{int(abs(value)):0{digits}d}{abs(value) % 1 * 60:09.6f}"

    clock = f"{t // 3600 % 24:02d}{t // 60 % 60:02d}{t % 60:02d}"
    where = angle(lat, 2), "NS"[lat < 0], angle(lon, 3), "EW"[lon < 0]
    rest = f"{speed / KNOT:.3f}", f"{course % 360:.2f}", f"{1 + t // 86400:02d}0625", "", ""
    lines = [pynmea2.RMC("GP", "RMC", (clock, "A", *where, *rest))]
    lines += [pynmea2.HDT("HE", "HDT", (f"{course % 360:.2f}", "T"))] * 4 * heading
    return "".join(f"{line}\r\n" for line in lines)


def straight(path, times, lat=46.5, lon=6.7, speed=2.0, heading=True):
    places = (Geodesic.WGS84.Direct(lat, lon, 90, speed * (t - times[0])) for t in times)
    text = (
        sentences(t, p["lat2"], p["lon2"], p["azi2"], speed, heading)
        for t, p in zip(times, places, strict=True)
    )
    with path.open("a") as file:
        file.writelines(text)
    return path


def test_a_replay_gives_the_estimate_that_the_run_had(run):
    path, sailed = run
    result = replay(path)
    for name in ("t_s", "est_east_m", "est_north_m", "est_yaw_rad", "est_surge_mps"):
        assert result.track[name] == pytest.approx(sailed.track[name][::2], abs=1e-6)
    summary = result.summary
    assert (summary["fixes"], summary["bad_sentences"], summary["notices"]) == (201, 0, [])
    assert [event["kind"] for event in summary["events"]] == [
        "gnss_rejected",
        "sensor_rejected",
        "gnss_restored",
    ]
    assert "fault" in [event["kind"] for event in summary["recorded_events"]]
    assert summary["from_recorded_rms_m"] < 1e-6 < summary["from_true_rms_m"] < 3


def test_the_report_holds_a_name_as_text(run, cli):
    path = rewrite(run[0], Path("<b>&.mcap"), until=31)
    assert "Last velocity held" in cli("replay", path, "--out", "out").stdout
    page = Path("out/report.html").read_text()
    assert "&lt;b&gt;&amp;.mcap" in page and "<b>&" not in page and page.count("<svg") == 4
    with Path("out/track.csv").open() as file:
        assert len(list(csv.DictReader(file))) == 311
    assert json.loads(Path("out/summary.json").read_text())["fixes"] == 156
    assert cli("replay", path, "--out", "out").exit_code == 2


def test_a_recording_in_the_first_format_still_opens():
    """This file is never to be made again: it stands for those that users have."""
    summary = replay(Path(__file__).with_name("format-1.mcap")).summary
    assert (summary["vessel"], summary["fixes"]) == ("catamaran", 11)
    assert summary["origin"] == {"lat": -15.78, "lon": -47.82}
    assert summary["from_true_rms_m"] < 3


def test_a_later_format_or_an_unknown_vessel_is_refused_with_what_to_do(run, cli):
    later = rewrite(run[0], Path("a.mcap"), until=1, edit=lambda d: {**d, "format": "2"})
    assert "format 2 needs a newer seahold" in cli("replay", later).stderr
    odd = rewrite(run[0], Path("b.mcap"), until=1, edit=lambda d: {**d, "vessel": '{"sail": 1}'})
    assert "with --vessel" in cli("replay", odd).stderr
    assert cli("replay", odd, "--vessel", "catamaran", "--json").data["fixes"] == 6


@pytest.mark.parametrize(
    "options",
    [
        {"compression": CompressionType.LZ4},
        {"compression": CompressionType.NONE},
        {"use_chunking": False},
    ],
)
def test_a_bag_from_another_stack_is_read_by_its_types(run, tmp_path, options):
    names = {"/gnss/fix": "/wamv/sensors/gps/gps/fix", "/imu/data": "/wamv/sensors/imu/raw"}
    path = rewrite(run[0], tmp_path / "a.mcap", names.get, 7, lambda _: None, **options)
    result = replay(path)
    assert (result.summary["fixes"], result.summary["vessel"]) == (36, None)
    assert "/wamv/sensors/gps/gps/fix is taken as gnss/fix." in result.summary["notices"]
    assert result.track["est_lat"][-1] == pytest.approx(run[1].track["lat"][140], abs=3e-5)


def test_a_torn_or_damaged_recording_gives_what_it_can_and_says_so(run, tmp_path):
    whole = rewrite(run[0], tmp_path / "a.mcap", until=8, chunk_size=20_000).read_bytes()
    path, middle = tmp_path / "b.mcap", len(whole) // 2
    for content in (whole[:middle], whole[:middle] + bytes(4096)):
        path.write_bytes(content)
        summary = replay(path).summary
        assert 10 < summary["fixes"] < 30 and "breaks off at byte" in summary["notices"][0]
    at = whole.index(b"zstd", middle) + 200
    path.write_bytes(whole[:at] + bytes(20) + whole[at + 20 :])
    summary = replay(path).summary
    assert 37 < summary["fixes"] < 41
    assert summary["notices"] == ["Damaged parts of the recording were left out: 1."]


def test_no_damage_ends_in_a_traceback(run, tmp_path):
    whole = rewrite(run[0], tmp_path / "a.mcap", until=0.6, use_chunking=False).read_bytes()
    path, chance, outcomes = tmp_path / "b.mcap", random.Random(1), set()
    for _ in range(60):
        content = bytearray(whole)
        for _ in range(chance.choice((3, 30))):
            content[chance.randrange(8, len(whole))] = chance.choice((0, 1, 127, 255))
        path.write_bytes(content)
        try:
            json.dumps(replay(path, outage=0).summary, allow_nan=False)
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("name", ["gofree-merrimac.log", "gps.log", "irene_lake_geneva.log"])
def test_a_public_log_replays_to_its_reference_values(shared_data, cli, name):
    reference = json.loads((shared_data / "nmea/reference.json").read_text())["files"][name]
    result = cli("replay", shared_data / "nmea" / name, "--json")
    data, fixes = (
        result.data,
        max(reference["GGA"], reference["RMC"], key=lambda f: f["valid_fixes"]),
    )
    assert (result.exit_code, data["fixes"], data["bad_sentences"]) == (0, fixes["valid_fixes"], 0)
    assert data["sentences"] == reference["sentences"]
    for end in ("first", "last"):
        expected = {axis: fixes[end][axis] for axis in ("lat", "lon")}
        assert data[f"{end}_fix"] == pytest.approx(expected, abs=1e-7)
    assert data["fix_track_m"] == pytest.approx(
        fixes["track_length_m"], rel=2e-3
    )  # It rounds each fix.
    assert data["start_utc"] == "{date}T{utc}Z".format(**reference["RMC"]["first"])
    if "geneva" in name:
        scores = data["withheld"]
        assert scores["filter_p95_m"] < scores["held_velocity_p95_m"]
        assert scores["filter_median_m"] < scores["held_velocity_median_m"]


def test_the_log_of_bad_checksums_is_refused_with_their_number(shared_data, cli):
    result = cli("replay", shared_data / "nmea/irene_bad_checksums.log")
    assert result.exit_code == 2
    assert "5,264 of its 5,470 sentences have a wrong checksum" in result.stderr
    assert not Path("runs").exists()


def test_on_a_circle_holding_the_velocity_misses_by_the_geometry_and_the_filter_by_less(tmp_path):
    radius, rate, path = 50.0, 0.04, tmp_path / "circle.log"
    places = (Geodesic.WGS84.Direct(0, 0, math.degrees(rate * t), radius) for t in range(300))
    lines = (
        sentences(t, p["lat2"], p["lon2"], math.degrees(rate * t) + 90, radius * rate)
        for t, p in enumerate(places)
    )
    path.write_text("".join(lines))
    scores = replay(path).summary["withheld"]
    last = scores["by_time"][-1]
    missed = radius * abs(cmath.exp(10j * rate) - 1 - 10j * rate)
    assert (scores["fixes"], last["ahead_s"], last["fixes"]) == (100, 10, 10)
    assert last["held_velocity_rms_m"] == pytest.approx(missed, rel=0.01)
    assert last["filter_median_m"] < missed / 4


def test_withheld_fixes_do_not_reach_the_filter_that_is_scored(tmp_path):
    """The boat runs at 2 m/s, but only while GNSS is withheld."""
    moved = np.cumsum([2.0 * (t >= 20) for t in range(30)]).tolist()
    path = tmp_path / "a.log"
    path.write_text("".join(sentences(t, 0.001, 1 + m / 111_319.5) for t, m in enumerate(moved)))
    last = replay(path).summary["withheld"]["by_time"][-1]
    assert last["filter_rms_m"] == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize("heading", [True, False])
def test_midnight_and_the_date_line_are_no_edge(tmp_path, heading):
    path = straight(tmp_path / "a.log", range(86_370, 86_430), -17.5, 179.9995, heading=heading)
    result = replay(path, outage=0)
    assert (result.summary["duration_s"], result.summary["last_fix"]["lon"] < 0) == (59, True)
    assert result.track["est_course_deg"][-1] == pytest.approx(90, abs=1)
    assert np.isfinite(result.track["est_yaw_rad"][-1]) == heading
    assert result.track["est_east_m"][20:] == pytest.approx(2 * result.track["t_s"][20:], abs=1)


def test_logs_joined_end_to_end_are_each_filtered(tmp_path):
    path = straight(tmp_path / "a.log", range(5000, 5010))
    straight(path, range(100, 110))
    straight(path, range(90_000, 90_010), -33.7, -173.0)
    result = replay(path)
    kinds = [event["kind"] for event in result.summary["events"]]
    assert kinds == ["log_restarted", "log_gap", "origin_moved"]
    assert len(result.track["t_s"]) < 60 and (np.diff(result.track["t_s"]) > 0).all()
    assert result.track["est_lat"][-1] == pytest.approx(-33.7, abs=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_log_saved_by_windows_is_the_same_log(tmp_path, encoding):
    path = straight(tmp_path / "a.log", range(5))
    plain = replay(path).summary
    path.write_bytes(path.read_text().encode(encoding))
    assert replay(path).summary == plain


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (b"lat,lon\n1,2\n", "no NMEA sentence"),
        (gzip.compress(b"$GP", mtime=0), "unpack it first"),
        (b"SQLite format 3\0", "ros2 bag convert"),
        (b"$GPGGA,,,,,,0,,,,,,,,*66\n", "1 of its 1 sentences say that the receiver has no fix"),
        (b"\x89MCAP0\r\n", "there is no GNSS fix in it. The recording breaks off"),
    ],
)
def test_what_cannot_be_replayed_is_refused_with_the_cause(cli, content, cause):
    Path("a.log").write_bytes(content)
    result = cli("replay", "a.log", "--json")
    assert result.exit_code == 2
    assert result.data["error"].startswith("a.log: ") and cause in result.data["error"]


def test_a_large_file_that_is_no_log_is_refused_at_its_start(cli):
    with Path("video.mp4").open("wb") as file:
        file.truncate(50_000_000)
    result = cli("replay", "video.mp4")
    assert result.exit_code == 2 and "first 2 MB" in result.stderr
