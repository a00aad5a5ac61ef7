"""Meshes as they come. Most are a box of 20 × 5 × 2 m, which displaces 100 m³ at 1 m."""

import csv
import gzip
from pathlib import Path

import numpy as np
import pytest
import trimesh

from seahold.formats import meshes

BOX = trimesh.creation.box(bounds=[(-10, -2.5, 0), (10, 2.5, 2)])
FINE = BOX.subdivide().subdivide()
QUADS = """# metres
o barge
v -10 -2.5 0\nv 10 -2.5 0\nv 10 2.5 0\nv -10 2.5 0\nv -10 -2.5 2\nv 10 -2.5 2\nv 10 2.5 2
v -10 2.5 2
vn 0 0 1
f 4//1 3//1 2//1 1//1\nf 1 2 6 5\nf 2 3 7 6\nusemtl steel\nf 3 4 8 7\nf 4 1 5 8\nf -4 -3 -2 -1
"""


def stl(triangles, kind="stl"):
    faces = np.arange(3 * len(triangles)).reshape(-1, 3)
    mesh = trimesh.Trimesh(triangles.reshape(-1, 3), faces, process=False)
    data = mesh.export(file_type=kind)
    return data if isinstance(data, bytes) else data.encode()


def run(cli, content, *options):
    Path("hull.stl").write_bytes(content)
    return cli("hydrostatics", "hull.stl", *(options or ("--draft", 1)), "--json")


def some_turned():
    triangles = FINE.triangles.copy()
    triangles[::3] = triangles[::3, ::-1]
    return triangles


ASCII = stl(BOX.triangles, "stl_ascii")
OPEN_DECK = FINE.triangles[FINE.face_normals[:, 2] < 0.5]
GOOD = {
    "binary": stl(BOX.triangles),
    "binary that starts like text": b"solid" + stl(BOX.triangles)[5:],
    "upper case and CRLF": ASCII.upper().replace(b"\n", b"\r\n"),
    "gzip": gzip.compress(ASCII),
    "OBJ of quadrilaterals": QUADS.encode(),
    "vertices on the waterline": stl(FINE.triangles),
    "inward": stl(BOX.triangles[:, ::-1]),
    "some faces inward": stl(some_turned()),
    "open deck, inward": stl(OPEN_DECK[:, ::-1]),
    "every face twice": stl(np.tile(BOX.triangles, (2, 1, 1))),
    "patches that share no corners": stl(
        np.concatenate(
            [
                BOX.triangles[BOX.face_normals[:, 2] < -0.5],
                FINE.triangles[FINE.face_normals[:, 2] > -0.5],
            ]
        )
    ),
}


@pytest.mark.parametrize("name", GOOD)
def test_the_volume_is_right(cli, name):
    found = run(cli, GOOD[name]).data
    assert found["volume_m3"] == pytest.approx(100)
    assert found["waterplane_area_m2"] == pytest.approx(100)
    assert found["buoyancy_centre_m"] == pytest.approx([0, 0, 0.5], abs=1e-9)
    assert bool(found["notices"]) == ("inward" in name)


def test_millimetres(cli):
    found = run(cli, stl(1000 * BOX.triangles), "--draft", 1, "--units", "mm").data
    assert found["volume_m3"] == pytest.approx(100)
    assert "20,000 m across" in run(cli, stl(1000 * BOX.triangles)).data["notices"][0]


def test_two_hulls_of_which_one_faces_inward(cli):
    apart = np.array([0, 6, 0])
    twins = np.concatenate([BOX.triangles + apart, BOX.triangles[:, ::-1] - apart])
    assert run(cli, stl(twins)).data["bm_m"] == pytest.approx(25 / 12 + 36)


BAD = {
    "open 1 m under water": stl(
        FINE.triangles[np.arange(len(FINE.faces)) != FINE.triangles_center[:, 2].argmin()]
    ),
    "mirror it": stl(FINE.triangles[FINE.triangles_center[:, 1] > 0]),
    "overlap": stl(np.concatenate([BOX.triangles, BOX.triangles + 0.5])),
    "it would have 684 bytes": stl(BOX.triangles)[:-20],
    "cut short": ASCII[: len(ASCII) // 2].rpartition(b"\n")[0],
    "damaged or cut short": gzip.compress(ASCII)[:-20],
    "Use a point for decimals": ASCII.replace(b"2.5", b"2,5"),
    "line 19: this face has vertex 9": (QUADS + "f 1 2 9\n").encode(),
    "is not a number": stl(BOX.triangles).replace(np.float32(2.5).tobytes(), b"\xff" * 4),
    "encloses no volume": stl(BOX.triangles[:1]),
    "holds no triangles": b"x,y\n1,2\n",
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_mesh_is_refused_with_its_cause(cli, cause):
    result = run(cli, BAD[cause])
    assert result.exit_code == 2
    assert result.data["error"].startswith("hull.stl: ")
    assert cause in result.data["error"]


def test_a_hole_is_located(cli):
    middles = FINE.triangles_center
    hole = (middles[:, 0] > 5) & (middles[:, 1] > 2.49) & (abs(middles[:, 2] - 0.75) < 0.25)
    content = stl(FINE.triangles[~hole])
    assert "y = 2.5, z = 0.5 m: the mesh is open 0.5 m" in run(cli, content).data["error"]
    assert run(cli, content, "--draft", 0.4).data["volume_m3"] == pytest.approx(40)


def test_too_many_triangles(cli, monkeypatch):
    monkeypatch.setattr(meshes, "MAX_TRIANGLES", 11)
    for content in (GOOD["binary"], QUADS.encode()):
        assert "the limit is 11" in run(cli, content).data["error"]


def test_gz_ends_where_an_open_deck_goes_under(cli):
    found = run(cli, stl(OPEN_DECK), "--displacement", 102.5, "--centre", 0, 0, 1).data
    edge = np.degrees(np.arctan(1 / 2.5))
    assert found["gz"]["port"]["heel_deg"][-1] == pytest.approx(edge, abs=0.01)
    assert not found["criteria_passed"]


def test_a_table_may_start_at_the_keel(cli):
    run(cli, GOOD["binary"], "--drafts", "0:1.5:0.5", "--out", "table.csv")
    rows = list(csv.DictReader(Path("table.csv").read_text().splitlines()))
    assert [float(row["volume_m3"]) for row in rows] == pytest.approx([50, 100, 150])
    assert "0.75" in cli("hydrostatics", "hull.stl", "--drafts", "1:1.5:0.5").stdout


@pytest.mark.parametrize(
    "options",
    ["--draft nan", "--draft -1", "--drafts 2:1:1", "--drafts 1", "--heel 5", "--displacement 5"],
)
def test_bad_options(cli, options):
    assert run(cli, GOOD["binary"], *options.split()).exit_code == 2


@pytest.mark.parametrize("name", ["cat.stl", "cat.obj"])
def test_the_catamarans_mesh_has_its_design_figures(cli, name):
    assert cli("hull", "--mesh", name).exit_code == 0
    assert trimesh.load_mesh(name).is_volume
    found = cli("hydrostatics", name, "--draft", 0.15, "--json").data
    assert found["volume_m3"] == pytest.approx(2 * 0.5 * 0.59 * 5.84 * 0.29 * 0.15, rel=1e-6)
    assert found["waterplane_area_m2"] == pytest.approx(2 * 0.71 * 5.84 * 0.29, rel=1e-6)
    assert cli("hull", "--mesh", name).exit_code == 2
