"""A world file: a boat's settings, and the truth that only the plant may see."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Field, model_validator

from seahold.core.schema import invalid
from seahold.sim.plant.conditions import Environment, Fault, LineBreak, Start
from seahold.stack.settings import Forecast, Home, Settings

MAX_STEPS = 5_000_000


class World(Settings):
    """A vessel, a place and a task, with the weather and the faults that it will meet."""

    plant_changes: dict[str, Any] = Field(default_factory=dict)
    """Further keys of the vessel file to change for the plant alone, so that the stack's model is
    wrong.
    """
    start: Start = Field(default_factory=Start)
    """The vessel's true state at time 0."""
    environment: Environment = Field(default_factory=Environment)
    """The true weather, which the plant feels."""
    faults: list[Fault] = Field(default_factory=list)
    """The failures and disturbances that happen during the run."""
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**63)] = 0
    """The seed of sensor noise, biases, gusts and waves. One seed always gives the same run."""
    duration_s: Annotated[float, Field(strict=True, gt=0, le=1e7)] | None = None
    """The time at which the run gives up. By default it is three times what the task should take,
    plus five minutes. On a station with no moves it is how long to hold, by default 30 minutes.
    """
    linger_s: Annotated[float, Field(strict=True, ge=0, le=86_400)] = 0.0
    """How long the run goes on after the task has ended, so that what the vessel does then is seen
    and scored.
    """

    @model_validator(mode="after")
    def _consistent(self) -> World:
        if self.mooring is None and any(isinstance(fault, LineBreak) for fault in self.faults):
            raise invalid("a line can only break in a world that has a `mooring`", "faults")
        if self.duration_s and self.duration_s / self.step_s > MAX_STEPS:
            raise invalid(
                f"this is more than {MAX_STEPS:,} steps of {self.step_s:g} s", "duration_s"
            )
        if ((self.duration_s or 0.0) + self.linger_s) / self.step_s > MAX_STEPS:
            raise invalid(f"this is more than {MAX_STEPS:,} steps of {self.step_s:g} s", "linger_s")
        return self

    def settings(self) -> Settings:
        """What the stack is told.

        Where the file is silent, the simulation fills in what an operator at the launch would:
        the day's forecast, where home is, and the heading to keep.
        """
        known = {key: getattr(self, key) for key in Settings.model_fields}
        if self.forecast is None and self.planner.knows_weather:
            weather = {key: getattr(self.environment, key) for key in Forecast.model_fields}
            known["forecast"] = Forecast.model_construct(**weather)
        if self.home is None:
            known["home"] = Home(east_m=self.start.east_m, north_m=self.start.north_m)
        lies_as_drawn = self.mooring and "heading_deg" not in self.start.model_fields_set
        if self.task.heading_deg is None and not lies_as_drawn:
            known["task"] = self.task.model_copy(update={"heading_deg": self.start.heading_deg})
        return Settings.model_construct(**known)
