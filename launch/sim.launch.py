"""A simulated vessel: ros2 launch seahold sim.launch.py world:=lake-survey rviz:=true"""

from seahold.ros import launching
from seahold.ros.graph import simulation_graph
from seahold.ros.isolation import choose_domain
from seahold.stack.request import Request

ARGUMENTS = {
    "world": ("lake-survey", "A bundled world's name, or a world file."),
    "vessel": ("", "A vessel to sail in place of the world's."),
    "mission": ("", "A mission file to sail in place of the world's task."),
    "chart": ("", "A chart to keep within, in place of the world's."),
    "allocator": ("", "An allocator to use in place of the world's."),
    "seed": ("", "Seeds noise and gusts."),
    "set": ("", "Changes to the world, as in 'environment.wind_mps=6; start.heading_deg=90'."),
    "rate": ("1", "Times real time. 0 is as fast as the nodes keep step."),
    "record": ("", "Record every topic in this .mcap file, or in a new one in this folder."),
}


def generate_launch_description():
    return launching.description(ARGUMENTS, _build)


def _build(given):
    request = Request(
        given["world"],
        given["vessel"],
        given["mission"],
        given["allocator"],
        launching.number(given, "seed", int) if given["seed"] else None,
        launching.items(given, "set"),
        given["chart"],
        launching.items(given, "parts"),
    )
    rate, node = launching.number(given, "rate", float), [launching.node_executable()]
    domain = choose_domain(launching.flag(given, "network"))
    return simulation_graph(request, rate, domain, node, given["record"]), domain
