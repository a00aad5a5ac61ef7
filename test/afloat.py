"""A simulated boat that a test commands under way."""

from sailing import law, scenario

from seahold.core.commands import Teleop
from seahold.core.signals import THRUST
from seahold.sim.loop import Loop
from seahold.stack.topics import TELEOP, THRUSTERS_COMMAND


def north(distance):
    return f"task={{waypoints: [{{east_m: 0, north_m: {distance}}}]}}"


class Boat:
    """A loop that a test steps and commands, as an operator would."""

    def __init__(self, *arguments, **choices):
        self.thrust = []
        self.loop = Loop(scenario(*arguments, **choices))
        self.plant, self.supervisor = self.loop.plant, law(self.loop, "supervisor")
        self.loop.bus.listen(
            THRUSTERS_COMMAND, lambda sent: self.thrust.append(sent.values[THRUST])
        )

    def run(self, seconds, stick=None):
        end = self.plant.t + seconds
        while self.plant.t < end - 1e-6:
            if stick:
                self.loop.bus.publish(TELEOP, Teleop(self.plant.t, *stick))
            self.loop.control()
            self.plant.step()
        return complex(*self.plant.motion[:2])

    def tell(self, command):
        accepted, message = self.loop.stack.serve(command, self.plant.t)
        assert accepted, message

    def told(self):
        return [happened.kind for happened in self.loop.recording.events]
