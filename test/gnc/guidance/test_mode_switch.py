"""What guidance is asked to do in each mode, seen through a guide that only takes notes."""

import math

import pytest
from pytest import approx

from seahold.core.orders import Mode, Order
from seahold.core.signals import Aim, Estimate, Event, Reference
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.itinerary import Itinerary
from seahold.gnc.guidance.mode_switch import ModeSwitch
from seahold.gnc.guidance.safe_water import SafeWater
from seahold.gnc.guidance.task import Place

PLACES = [Place(0, 100, "a", 2.0), Place(100, 100, "b", 2.0)]


class Guide:
    """Follows a path along the north axis, and holds where it is halted."""

    to_go, activity, waiting = 42.0, "following", False

    def __init__(self):
        self.events, self.calls = [], []

    def update(self, estimate):
        return Reference(estimate.t, Aim.PATH, 0.0, estimate.north)

    def halt(self, estimate, berth):
        spot = berth(complex(estimate.east, estimate.north))
        return lambda now: Reference(now.t, Aim.HEADING, spot.real, spot.imag)

    def go_to(self, t, east, north, yaw):
        self.calls.append(("go_to", east, north))

    def send(self, place):
        self.calls.append(("send", place.east, place.north))

    def resume(self, done):
        self.calls.append(("resume", done))

    def let_go(self):
        pass

    def reset(self):
        pass


class Boat:
    def __init__(self, places=PLACES):
        self.guide = Guide()
        self.itinerary = Itinerary(places, LocalFrame(0.0, 0.0), 120.0, None)
        self.switch = ModeSwitch(self.guide, self.itinerary, SafeWater(None, 0.0), 2.0)

    def step(self, mode=None, east=0.0, north=0.0, **order):
        if mode:
            self.switch.obey(Order(mode, **order))
        return self.switch.update(Estimate(0.0, east, north, 0.0, 0.0, 0.0, 0.0))

    def tell(self, kind, **details):
        self.guide.events.append(Event(0.0, kind, "", details))
        self.step()

    def kinds(self):
        return [event.kind for event in self.itinerary.events]


@pytest.mark.parametrize(
    ("mode", "drifting", "aim", "activity"),
    [
        (Mode.AUTO, False, Aim.PATH, "following"),
        (Mode.RETURN_HOME, False, Aim.PATH, "following"),
        (Mode.HOLD, False, Aim.HEADING, "holding"),
        (Mode.HOLD, True, Aim.COAST, "idle"),
        (Mode.MANUAL, False, Aim.COAST, "idle"),
        (Mode.DISARMED, False, Aim.COAST, "idle"),
        (Mode.EMERGENCY_STOP, False, Aim.COAST, "idle"),
    ],
)
def test_each_mode_has_its_reference(mode, drifting, aim, activity):
    boat = Boat()
    assert boat.step(mode, drifting=drifting).aim is aim
    assert boat.switch.activity == activity


def test_a_hold_keeps_its_place_unless_the_estimate_jumps():
    boat = Boat()
    boat.step(Mode.HOLD, east=10.0)
    boat.switch.voyage()
    for east, held in ((12.0, 10.0), (40.0, 40.0)):
        boat.step(Mode.HOLD, east=east)
        boat.switch.voyage()
        assert boat.step(east=east).east == held


@pytest.mark.parametrize(
    ("places", "home"), [(PLACES, (3, 4)), ([*PLACES, Place(-7, 0, "", 2, kind="home")], (-7, 0))]
)
def test_home_is_the_tasks_own_or_else_where_it_was_first_armed(places, home):
    boat = Boat(places)
    boat.step(Mode.DISARMED, east=-50.0)
    boat.step(Mode.AUTO, east=3.0, north=4.0)
    boat.step(Mode.DISARMED, east=20.0)
    boat.step(Mode.RETURN_HOME, east=33.0, north=44.0)
    assert boat.guide.calls[-1] == ("send", *home)
    assert boat.switch.voyage().home_distance == approx(math.dist((33, 44), home))
    boat.tell("refuge_reached")
    assert boat.switch.voyage().at_home
    assert boat.kinds() == ["returned_home"]


def test_with_no_route_home_it_holds():
    boat = Boat()
    boat.step(Mode.RETURN_HOME)
    boat.tell("goal_refused")
    assert boat.step().aim is Aim.HEADING
    assert boat.kinds() == ["no_route"]


def test_the_task_goes_on_after_the_places_that_are_done():
    boat = Boat()
    boat.step(Mode.AUTO)
    boat.tell("waypoint_reached", name="a")
    boat.step(Mode.HOLD)
    boat.step(Mode.AUTO)
    voyage = boat.switch.voyage()
    assert boat.guide.calls == [("resume", 1)]
    assert (voyage.done, voyage.total, voyage.next) == (1, 2, "b")
    boat.switch.restart()
    assert boat.switch.voyage().next == "a"


def test_a_goal_outlasts_a_failsafes_hold_but_not_an_operators_resume():
    boat = Boat()
    boat.step(Mode.AUTO)
    boat.switch.go_to(0.0, 5.0, 6.0)
    for mode in (Mode.AUTO, Mode.HOLD, Mode.AUTO):
        boat.step(mode)
    boat.step(Mode.AUTO, resumes=1)
    assert boat.guide.calls == [("go_to", 5, 6), ("go_to", 5, 6), ("resume", 0)]


def test_a_goal_is_refused_outside_auto():
    boat = Boat()
    boat.step(Mode.HOLD)
    boat.switch.go_to(0.0, 5.0, 6.0)
    boat.step(Mode.AUTO)
    assert boat.kinds() == ["goal_refused"]
    assert boat.guide.calls == [("resume", 0)]


def test_the_voyage_gives_the_distance_from_the_path_only_while_it_is_followed():
    boat = Boat()
    boat.step(Mode.AUTO, east=-3.0, north=20.0)
    voyage = boat.switch.voyage()
    assert (voyage.astray, voyage.to_go) == approx((3, 42))
    boat.step(Mode.HOLD, east=-3.0, north=20.0)
    voyage = boat.switch.voyage()
    assert voyage.astray == 0
    assert math.isnan(voyage.to_go)


@pytest.mark.parametrize(
    ("east", "obstacle"),
    [
        (4000.0, ""),
        (6000.0, "the mission starts 6.0 km from the vessel"),
        (math.nan, "the mission cannot be checked without a position"),
    ],
)
def test_a_mission_that_is_far_away_stands_in_the_way_of_arming(east, obstacle):
    boat = Boat()
    boat.step(east=east, north=100.0)
    assert boat.switch.voyage().obstacle == obstacle
