"""A real vessel: ros2 launch seahold onboard.launch.py settings:=boat.yaml mission:=lake.plan"""

from seahold.ros import launching
from seahold.ros.graph import RECORDINGS, Boarding, onboard_graph
from seahold.stack.request import Request

ARGUMENTS = {
    "settings": ("ardupilot", "The name of bundled on-board settings, or a settings file."),
    "vessel": ("", "A vessel file to use in place of the settings' own."),
    "mission": ("", "A mission file to sail in place of the settings' task."),
    "chart": ("", "A chart to keep within."),
    "set": ("", "Changes to the settings, as in 'drivers.mavlink.baud=57600; step_s=0.1'."),
    "record": (RECORDINGS, "The .mcap file or the folder to record in, or false."),
    "rehearse": ("false", "Put a simulated vessel on the far side of the drivers."),
    "sitl": ("", "An ArduPilot SITL program, ardurover, to be the rehearsal's board."),
    "composed": ("false", "Run the loop's nodes in one process, to save memory."),
}


def generate_launch_description():
    return launching.description(ARGUMENTS, _build)


def _build(given):
    request = Request(
        given["settings"],
        given["vessel"],
        given["mission"],
        changes=launching.items(given, "set"),
        chart=given["chart"],
        parts=launching.items(given, "parts"),
    )
    boarding = Boarding(
        rehearse=launching.flag(given, "rehearse"),
        network=launching.flag(given, "network"),
        record={"false": "", "true": RECORDINGS}.get(given["record"].lower(), given["record"]),
        namespace=given["namespace"],
        composed=launching.flag(given, "composed"),
        sitl=given["sitl"],
    )
    return onboard_graph(request, boarding, [launching.node_executable()])
