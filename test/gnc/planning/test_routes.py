import math

import numpy as np
import pytest
import scipy.sparse.csgraph
import shapely
from lakes import ISLAND, LAKE, area, box, length, line, place, planner, references

from seahold.core.errors import InputError
from seahold.formats.charts import read_chart
from seahold.geo.areas import circle
from seahold.geo.currents import CurrentField
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.path import ARC, SPEED, YAW
from seahold.gnc.planning import survey
from seahold.gnc.planning.forecast import Allowance, forecast
from seahold.gnc.planning.order import best_order
from seahold.gnc.planning.planner import NoRoute, spot
from seahold.gnc.planning.search import search
from seahold.gnc.planning.settings import Weather


def shape(points):
    return shapely.LineString(np.column_stack([points.real, points.imag]))


def edge(*rings):
    return shapely.union_all([shape(np.append(ring, ring[0])) for ring in rings])


def test_round_a_disc_by_two_tangents_and_an_arc():
    route = planner(area("land", circle(0j, 40, around=False))).route(-200 + 0j, [place(200 + 0j)])
    exact = 2 * math.sqrt(200**2 - 50**2) + 2 * 50 * math.asin(50 / 200)
    assert len(route) == 1
    assert length(line(route)) == pytest.approx(exact, rel=0.003)
    assert np.abs(line(route)).min() > 50 - 0.35


def test_seeded_pairs_on_a_real_lake(shared_data):
    """A slice of bench/planning.py, in the lake's western arm."""
    chart, origin = shared_data / "charts/lac_de_vassiviere.geojson", (45.8, 1.855)
    window = box(-900, -900, 900, 900)
    ours = planner(
        *read_chart(chart).areas(LocalFrame(*origin)), area("fence", window), clearance=15
    )
    water = references.water_of(chart, *origin).intersection(shapely.box(-900, -900, 900, 900))
    free = water.buffer(-15)
    places = references.scattered(free, 40, seed=0)
    shortest = np.diag(references.shortest_lengths(free, places), 1)[::2]
    assert (shortest > 1.1 * np.abs(np.diff(places)[::2])).sum() >= 3
    for (start, end), least in zip(places.reshape(-1, 2), shortest, strict=True):
        if least == math.inf:
            with pytest.raises(NoRoute):
                ours.route(start, [place(end)])
            continue
        points = line(ours.route(start, [place(end)]))
        assert shape(points).simplify(1e-3).distance(water.boundary) > 14.5
        assert 0.997 < length(points) / least < 1.03


def test_curvature_is_continuous_and_within_the_vessels_limits():
    ours = planner(area("water", LAKE, ISLAND))
    (stretch,) = ours.route(40 + 20j, [place(170 + 0j), place(220 - 5j)])
    path = stretch.path
    curvature = np.diff(path[:, YAW]) / np.diff(path[:, ARC])
    most = np.interp(path[1:, SPEED], ours.limits.speeds, ours.limits.curvatures)
    assert (np.abs(curvature) <= 1.02 * most).all()
    # Where an arc joins a straight with no easing, the step is the arc's whole curvature.
    assert np.abs(np.diff(curvature)).max() < 0.2 * np.abs(curvature).max()
    assert shape(line([stretch])).distance(edge(LAKE, ISLAND)) > 9.7


def test_the_boat_pivots_where_it_cannot_turn():
    canal = np.array([0, 60, 60 + 60j, 57.6 + 60j, 57.6 + 2.4j, 2.4j])
    route = planner(area("water", canal), clearance=1).route(5 + 1.2j, [place(58.8 + 50j)])
    assert len(route) > 1
    assert all(stretch.path[-1, SPEED] == 0 for stretch in route)
    assert shape(line(route)).distance(edge(canal)) > 0.89


@pytest.mark.parametrize(("gap", "passes"), [(20.1, True), (19.5, False)])
def test_a_channel_is_used_if_it_leaves_the_clearance(gap, passes):
    walls = area("land", box(90, -100, 110, -gap / 2)), area("land", box(90, gap / 2, 110, 100))
    ours = planner(area("water", LAKE), *walls)
    if passes:
        assert np.abs(line(ours.route(50j, [place(200 + 50j)])) - 100).min() < 1
    else:
        with pytest.raises(NoRoute, match="no channel to there"):
            ours.route(50j, [place(200 + 50j)])


def test_a_jetty_in_a_cove_is_not_left_across_the_spit():
    spit = box(-50, -92, -20, -90)
    points = line(planner(area("water", LAKE), area("land", spit)).route(-30 - 96j, [place(0j)]))
    assert shape(points).distance(edge(LAKE, spit)) > 1.9


def test_a_chart_of_too_many_islands_is_refused():
    rocks = [
        area("land", box(x, y, x + 1, y + 1)) for x in range(0, 460, 10) for y in range(0, 460, 10)
    ]
    with pytest.raises(InputError, match="too intricate"):
        planner(*rocks, clearance=1)


@pytest.mark.parametrize("count", [2, 5, 9])
def test_a_small_order_is_the_best_of_all(count):
    costs = np.random.default_rng(count).uniform(1, 9, (count + 2,) * 2)
    path = [0, *best_order(costs), count + 1]
    assert sorted(path) == list(range(count + 2))
    assert costs[path[:-1], path[1:]].sum() == pytest.approx(references.by_brute_force(costs))


def test_thirty_stations_come_near_the_proven_best():
    places = np.random.default_rng(0).uniform(0, 1, (32, 2)) @ [1, 1j]
    legs = places - places[:, None]
    costs = np.abs(legs) * (1 + 0.4 * np.sin(3 * np.angle(legs)))
    path = [0, *best_order(costs), 31]
    assert sorted(path) == list(range(32))
    assert costs[path[:-1], path[1:]].sum() < 1.03 * references.by_integer_program(costs)


def test_the_order_goes_by_water_and_not_by_straight_line():
    ours = planner(area("water", LAKE), area("land", box(20, -100, 22, 70)))
    across, along = place(35 - 80j, "across the spit"), place(5 + 20j, "along the shore")
    assert ours.reordered(5 - 80j, [across, along]) == [along, across]


def shear(strength):
    """Against the boat along north = 0, and slack from 100 m north."""
    return CurrentField(-100 - 100j, 100.0, np.outer([1, 1, 0, 0], np.ones(9)) * -strength + 0j)


def test_the_energy_route_leaves_a_foul_current():
    weather, used = Weather(grid=shear(0.6)), {}
    for cost in ("distance", "energy"):
        ours = planner(weather=weather, cost=cost)
        route = ours.route(0j, [place(600 + 0j)])
        used[cost] = forecast(ours, route, Allowance()).energy_wh[-1], line(route).imag.max()
    assert used["distance"][1] < 1 and used["energy"][1] > 60
    assert used["energy"][0] < 0.85 * used["distance"][0]


def test_no_leg_is_planned_against_a_current_that_cannot_be_stemmed():
    swift = planner(area("water", LAKE), weather=Weather(current=-4 + 0j))
    with pytest.raises(NoRoute, match="cannot stem"):
        swift.route(0j, [place(200 + 0j)])
    assert length(line(swift.route(200 + 0j, [place(0j)]))) == pytest.approx(200)


def test_least_time_is_sailed_at_top_speed_with_the_current():
    ours = planner(cost="time", weather=Weather(current=-0.5 + 0j))
    (stretch,) = ours.route(0j, [place(500 + 0j)])
    assert np.median(stretch.path[:, SPEED]) == pytest.approx(ours.limits.top_speed - 0.5, abs=0.15)


def test_lanes_cover_the_water_round_an_island():
    ours = planner(area("water", LAKE, ISLAND))
    region = survey.region_of(ours, ours.waters.areas, [])
    ends = survey.lanes(region, 20.0)
    assert np.diff(np.unique(ends.imag.round(3))) == pytest.approx(20)
    start, *rest = survey.lane_order(ours, ends, 1.0)
    track = shape(line(ours.route(start, [place(at) for at in rest])))
    wanted = shapely.box(-40, -90, 240, 90).difference(shapely.Polygon(edge(ISLAND)).buffer(10))
    assert wanted.difference(track.buffer(10.1)).area < 0.02 * wanted.area
    assert track.distance(edge(LAKE, ISLAND)) > 9.7
    assert track.length < 1.25 * np.abs(np.diff(ends)).sum()


def test_a_station_is_stopped_at_exactly():
    stations = [place(200 + 0j, hold=5), place(0j, hold=5)]
    route = planner(area("water", LAKE, ISLAND)).route(0j, stations)
    ends = [line([stretch])[-1] for stretch in route if stretch.stops]
    assert ends == pytest.approx([spot(station) for station in stations])


def test_a_smooth_route_given_back_as_waypoints_gains_no_stop():
    ours = planner(
        area(
            "land",
            circle(0j, 3),
        ),
        area("land", box(40, 5, 60, 40)),
        clearance=15,
    )
    points = line(ours.route(-60 + 0j, [place(120 + 20j)]))[::2].round(4)
    again = ours.route(points[0], [place(at) for at in points])
    assert sum(stretch.path[-1, ARC] > 0.01 for stretch in again) == 1
    assert length(line(again)) == pytest.approx(length(points), rel=1e-3)


@pytest.mark.parametrize("off_shore", [3, 9])
def test_a_start_within_the_clearance_gives_no_leave_to_graze_elsewhere(off_shore):
    rock = box(100, -50, 101, -49)
    start = complex(0, -100 + off_shore)
    route = planner(area("water", LAKE, rock)).route(start, [place(200 - 20j)])
    assert shape(line(route)).distance(edge(rock)) > 9.6
    assert shape(line(route)).distance(edge(LAKE)) > off_shore - 0.01


def test_the_search_agrees_with_scipy():
    graph = scipy.sparse.random(400, 400, 0.01, "csr", random_state=0)
    first, opening = np.array([7, 3, 90]), np.array([0.5, 0.0, 0.2])
    edges = graph.indptr.astype(np.int64), graph.indices.astype(np.int64), graph.data
    reached, _ = search(*edges, first, opening)
    known = scipy.sparse.csgraph.dijkstra(graph, indices=first) + opening[:, None]
    np.testing.assert_allclose(reached, known.min(axis=0))
