"""`seahold status`, and a command for each of the supervisor's services."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import Json, print_json, print_notices, print_table
from seahold.core.errors import InputError, SeaholdError

if TYPE_CHECKING:
    from seahold.ros.remote import Remote

Boat = Annotated[bool, typer.Option("--boat", help="This is meant for a real vessel.")]
Domain = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=0,
        max=232,
        help="The ROS domain. [default: ROS_DOMAIN_ID, or else the running simulation's]",
    ),
]
Namespace = Annotated[str, typer.Option(metavar="NAME", help="The vessel's ROS namespace.")]

_PATIENCE_S = 10.0
_SERVICES = {
    "arm": "Check that the vessel is ready, and start or resume its task.",
    "disarm": "Stop the thrusters. This also releases an emergency stop.",
    "estop": "Emergency stop: no thrust until the vessel is disarmed and armed again.",
    "hold": "Stop and stay here.",
    "resume": "Go on with the task.",
    "return_home": "Leave the task and go home.",
    "restart_mission": "Forget the saved progress. The vessel must be disarmed.",
}


def status(
    link: Annotated[
        bool,
        typer.Option(
            "--link", help="Go on printing, as the operator's link. Ending this loses the link."
        ),
    ] = False,
    boat: Boat = False,
    domain: Domain = None,
    namespace: Namespace = "",
    as_json: Json = False,
) -> None:
    """Show a running vessel's mode, position, battery and failsafes."""
    from seahold.ros.remote import connect, target

    if link and as_json:
        raise InputError("this prints one object, and --link goes on: give one of them", "--json")
    with connect(target(domain, boat), namespace, _PATIENCE_S) as remote:
        state = remote.status()
        if as_json:
            print_json(state)
            return
        if link:
            _confirm(state, boat)
        title = f"{state['vessel']}, {'simulated' if state['simulated'] else 'a real vessel'}"
        print_table(title, _rows(state))
        if link:
            with contextlib.suppress(KeyboardInterrupt):
                _follow(remote)


def commands() -> dict[str, Callable[..., None]]:
    return {name.replace("_", "-"): _caller(name) for name in _SERVICES}


def _caller(service: str) -> Callable[..., None]:
    def call(
        boat: Boat = False, domain: Domain = None, namespace: Namespace = "", as_json: Json = False
    ) -> None:
        from seahold.ros.remote import connect, target

        with connect(target(domain, boat), namespace, _PATIENCE_S) as remote:
            if service != "estop":
                _confirm(remote.status(), boat)
            accepted, message = remote.command(service)
        if as_json:
            print_json({"accepted": accepted, "message": message})
        else:
            print(message)
        raise typer.Exit(0 if accepted else 1)

    call.__doc__ = _SERVICES[service]
    return call


def _confirm(state: dict[str, Any], boat: bool) -> None:
    if not (boat or state["simulated"]):
        raise InputError(f"'{state['vessel']}' is a real vessel. To command it, add --boat")


def _follow(remote: Remote) -> None:
    """The link is kept only while the vessel is heard, so that it fails both ways together."""
    shown, due = None, 0.0
    while True:
        try:
            state = remote.status()
        except SeaholdError as error:
            print_notices([str(error)])
            continue
        remote.beat()
        news = state["mode"], state["drifting"], sorted(state["failsafes"]), state["next"]
        if news != shown or state["t_s"] >= due:
            shown, due = news, state["t_s"] + 10
            print("; ".join(f"{name}: {words}" for name, words in _rows(state)), flush=True)


def _rows(state: dict[str, Any]) -> list[tuple[str, str]]:
    rows = [("Mode", f"{state['mode']}{', drifting' * state['drifting']} ({state['reason']})")]
    rows += [("Failsafe", f"{name}: {reason}") for name, reason in state["failsafes"].items()]
    rows += [("Cannot arm", reason) for reason in state["missing"]]
    if state["mode"] == "disarmed" and not state["missing"]:
        rows.append(("Checks", "ready to arm"))
    if state["lat"] is not None:
        spread = state["position_sigma_m"]
        place = f"{state['lat']:.6f}, {state['lon']:.6f}"
        rows.append(("Position", place + (f" ± {spread:.1f} m" if spread else "")))
        rows.append(
            ("Motion", f"{state['speed_mps']:.2f} m/s, heading {state['heading_deg']:.0f}°")
        )
    if state["home_distance_m"] is not None:
        rows.append(("Home", f"{state['home_distance_m']:,.0f} m away"))
    if state["battery_percent"] is not None:
        rows.append(("Battery", f"{state['battery_percent']:.0f} %"))
    if state["places_total"]:
        following = f", next is {state['next']}" if state["next"] else ""
        rows.append(("Task", f"{state['places_done']} of {state['places_total']} done{following}"))
    return rows
