"""What is done once before a simulation or a rehearsal starts."""

from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError
from seahold.ros.graph import Answer, Boarding
from seahold.ros.prepare import answered, listening, on_board, stack_of
from seahold.stack import table
from seahold.stack.request import Request

_SIGNS_OF_LIFE = ("/thrusters/state", "/thrusters/command", "/gnss/fix", "/clock")


def answer(question: dict[str, Any]) -> Answer:
    return answered(question, _alone)


def _alone(request: Request, boarding: Boarding | None, probe: bool) -> Answer:
    """With `probe`, the domain is the user's choice, and may have a real vessel in it."""
    if probe:
        with listening(lambda topic: topic.endswith(_SIGNS_OF_LIFE)) as found:
            answer = _rehearsal(request, boarding) if boarding else _simulation(request)
        if found:
            raise InputError(
                f"a vessel or another simulation publishes {found[0]} in ROS domain "
                f"{os.environ['ROS_DOMAIN_ID']}. Unset this to give the simulation its own domain",
                "ROS_DOMAIN_ID",
            )
    else:
        answer = _rehearsal(request, boarding) if boarding else _simulation(request)
    return _redirected(answer) if boarding else answer


def _simulation(request: Request) -> Answer:
    from seahold.sim.preflight import preflight
    from seahold.sim.scenario import load_scenario
    from seahold.stack.block import block_class

    plan = preflight(load_scenario(request))
    scenario, setup = plan.scenario, plan.scenario.setup
    scenario.plant()
    answer = stack_of(request, setup, [])
    answer["request"]["changes"] = [*request.changes, *scenario.briefing()]
    gaps = [name for name in table.BLOCKS if name in setup.left_out and name != "supervisor"]
    awaited = [block_class(name).writes[-1].name for name in gaps]
    notices = [
        f"{name} is left out. The clock starts when a node of your own publishes {topic}."
        for name, topic in zip(gaps, awaited, strict=True)
    ]
    if "supervisor" in setup.left_out:
        notices.append("supervisor is left out, so there is no failsafe and no emergency stop.")
    return {
        **answer,
        "nodes": ["plant", *answer["nodes"]],
        "use_sim_time": True,
        "armed": scenario.world.start.armed,
        "awaited_topics": awaited,
        "expected_s": plan.expected_s,
        "limit_s": plan.limit_s,
        "notices": [*setup.notices, *notices],
    }


def _rehearsal(request: Request, boarding: Boarding) -> Answer:
    from seahold.sim.scenario import load_scenario

    answer = on_board(request, boarding)
    scenario = load_scenario(Request(**answer["request"]))
    scenario.plant()
    drivers, program = scenario.world.drivers, ""
    if boarding.sitl:
        from seahold.sim.rehearsal.sitl import checked_program

        if not (drivers and drivers.mavlink):
            raise InputError("SITL needs a mavlink section", request.world, "drivers")
        program = checked_program(boarding.sitl)
    return {**answer, "drivers": drivers, "sitl": program}


def _redirected(answer: Answer) -> Answer:
    """Points every driver at the simulated vessel."""
    from seahold.sim.rehearsal.hardware import redirections
    from seahold.sim.rehearsal.loopback import free_port

    folder, port = tempfile.mkdtemp(prefix="seahold-rehearsal-"), free_port()
    answer["request"]["changes"] = [
        *answer["request"]["changes"],
        *redirections(answer.pop("drivers"), Path(folder), port),
        # A rehearsal must not count as progress of the real mission.
        f"supervisor.progress_folder={json.dumps(folder)}",
    ]
    answer["nodes"].append("rehearsal")
    return {**answer, "rehearsal": {"folder": folder, "port": port, "sitl": answer["sitl"]}}
