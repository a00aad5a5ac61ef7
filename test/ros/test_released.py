"""The nodes, topics, services and parameters of the first release, in live graphs.

A name may be added to a graph, but none of these may go or change its type.
"""

import pytest

pytest.importorskip("rclpy")

from rcl_interfaces.srv import ListParameters

from seahold.ros.graph import Boarding, onboard_graph, simulation_graph
from seahold.ros.processes import NODE_COMMAND
from seahold.stack.request import Request

pytestmark = pytest.mark.ros

TYPES = {
    "diagnostic_msgs/msg/DiagnosticArray": "diagnostics",
    "geometry_msgs/msg/PolygonStamped": "keep_out",
    "geometry_msgs/msg/PoseStamped": "goal_pose",
    "geometry_msgs/msg/Twist": "teleop/cmd_vel",
    "geometry_msgs/msg/TwistStamped": "cmd_vel",
    "geometry_msgs/msg/TwistWithCovarianceStamped": "gnss/velocity",
    "geometry_msgs/msg/Vector3Stamped": "wind water_speed current true_wind",
    "geometry_msgs/msg/WrenchStamped": "slow_load cmd_wrench achieved_wrench",
    "nav_msgs/msg/Odometry": "odom reference ground_truth",
    "nav_msgs/msg/Path": "path",
    "rosgraph_msgs/msg/Clock": "clock",
    "sensor_msgs/msg/BatteryState": "battery",
    "sensor_msgs/msg/Imu": "imu/data",
    "sensor_msgs/msg/JointState": "thrusters/command thrusters/state mooring/tensions",
    "sensor_msgs/msg/Joy": "joy",
    "sensor_msgs/msg/NavSatFix": "gnss/fix origin",
    "std_msgs/msg/Empty": "operator/heartbeat",
    "std_msgs/msg/String": "events mode status heartbeat sampler/station",
    "visualization_msgs/msg/MarkerArray": "markers chart",
}
EVERY_NODE = "world vessel mission chart allocator seed changes timeout_s use_sim_time"
SENSORS = "gnss/fix gnss/velocity imu/data wind"
# What each publishes, what it subscribes to, its services, and its own parameters.
NODES = {
    "plant": (
        f"{SENSORS} thrusters/state battery ground_truth clock mooring/tensions",
        "thrusters/command",
        "",
        "rate wait_for",
    ),
    "navigation": (
        "odom current true_wind origin slow_load heartbeat",
        f"{SENSORS} water_speed thrusters/state mooring/tensions",
        "",
        "",
    ),
    "guidance": (
        "path reference sampler/station heartbeat",
        "odom current true_wind goal_pose keep_out",
        "restart_mission",
        "supervised",
    ),
    "kinematic_controller": ("cmd_vel", "reference odom current", "", "bandwidth max_turn_rate"),
    "dynamic_controller": (
        "cmd_wrench",
        "cmd_vel odom achieved_wrench",
        "",
        "surge_p surge_i yaw_p yaw_i",
    ),
    "dp_controller": (
        "cmd_wrench",
        "reference odom current true_wind slow_load achieved_wrench mooring/tensions",
        "",
        "bandwidth damping_ratio integral_ratio",
    ),
    "allocator": (
        "thrusters/command achieved_wrench",
        "cmd_wrench odom current thrusters/state",
        "",
        "supervised",
    ),
    "supervisor": (
        "mode status",
        "odom battery events heartbeat joy teleop/cmd_vel operator/heartbeat",
        "arm disarm estop hold resume return_home",
        "watch armed rehearsal",
    ),
    "visualizer": ("markers chart", "keep_out", "", ""),
    "recorder": ("", "odom events gnss/fix thrusters/command", "", "path"),
    "sensor_driver": (f"{SENSORS} water_speed", "", "", ""),
    "thruster_driver": ("thrusters/state battery", "thrusters/command mode", "", ""),
    "rehearsal": ("ground_truth", "", "", "folder port"),
}
MOORED = ("plant", "navigation", "dp_controller")


def typed(names):
    kinds = {name: kind for kind, topics in TYPES.items() for name in topics.split()}
    return {(f"/{name}", kinds.get(name, "std_srvs/srv/Trigger")) for name in names}


def check(bench, name):
    node, absent = bench.node, set() if name in MOORED else {"slow_load", "mooring/tensions"}
    published, subscribed, services, parameters = (set(x.split()) - absent for x in NODES[name])
    bench.until(lambda: name in node.get_node_names(), name)
    for names, lookup in (
        (published | {"events", "diagnostics"}, node.get_publisher_names_and_types_by_node),
        (subscribed, node.get_subscriber_names_and_types_by_node),
        (services, node.get_service_names_and_types_by_node),
    ):

        def has_all(names=names, lookup=lookup):
            return typed(names) <= {(found, kinds[0]) for found, kinds in lookup(name, "/")}

        bench.until(has_all, f"{name} to have {sorted(names)}")
    client, calls = node.create_client(ListParameters, f"{name}/list_parameters"), []

    def ask():
        if not calls or calls[-1].done() or len(calls) < 3:
            calls.append(client.call_async(ListParameters.Request()))
        bench.pause(0.2)

    def has_them():
        answers = (set(call.result().result.names) for call in calls if call.done())
        return any(parameters | set(EVERY_NODE.split()) <= answer for answer in answers)

    bench.until(client.service_is_ready, f"the parameters of {name}")
    bench.until(has_them, f"{name} to have {sorted(parameters)}", 30, ask)


def test_a_moored_simulation(bench):
    graph = simulation_graph(Request("line-break"), 1.0, bench.domain, NODE_COMMAND)
    assert set(graph.nodes) == {*MOORED, "guidance", "allocator", "supervisor", "visualizer"}
    for name in MOORED:
        bench.processes.start(name, graph.nodes[name])
    for name in MOORED:
        check(bench, name)


def test_a_rehearsal_has_the_same_nodes_when_it_is_composed(bench, tmp_path):
    boarding = Boarding(rehearse=True, record=str(tmp_path), composed=True)
    graph, _ = onboard_graph(Request("ardupilot"), boarding, NODE_COMMAND)
    assert {"supervisor", "thruster_driver"} < set(graph.nodes) and len(graph.nodes) <= 5
    for name, parameters in graph.nodes.items():
        bench.processes.start(name, parameters)
    for name in NODES.keys() - MOORED:
        check(bench, name)
