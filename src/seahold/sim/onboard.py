"""On-board settings: a world with a `drivers` section."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.bundled import bundled, locate
from seahold.sim.scenario import Scenario, load_scenario
from seahold.stack.request import Request

_KIND = "settings file"


def load_settings(request: Request) -> Scenario:
    """`request.world` names the settings. The scenario's own request has their whole path."""
    name = request.world
    path = locate("world" if name in bundled("world") else _KIND, name)
    scenario = load_scenario(dataclasses.replace(request, world=str(Path(path).absolute())))
    if scenario.world.drivers is None:
        example = bundled(_KIND)["ardupilot"]
        raise InputError(f"it has no `drivers` section. For one to copy, see {example}", path)
    return scenario
