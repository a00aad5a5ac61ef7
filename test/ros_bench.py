"""Real nodes as processes, and a real node in the test's process that talks to them over DDS."""

import os
import time
from collections import defaultdict

import rclpy
from rclpy.context import Context
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions

from seahold.ros import qos
from seahold.ros.cdr import message_class
from seahold.ros.isolation import choose_domain
from seahold.ros.processes import Processes
from seahold.stack.topics import TOPICS


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec * 1e-9


def stamped(kind, t, **fields):
    message = kind(**fields)
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(t * 1e9), 10**9)
    return message


class Bench:
    def __init__(self, folder):
        self.domain = choose_domain()
        os.environ.update(self.domain.environment)
        self.processes = Processes(folder, self.domain.environment)
        self.context = Context()
        arguments = ["test", "--ros-args", "--disable-external-lib-logs"]
        rclpy.init(
            args=arguments, context=self.context, signal_handler_options=SignalHandlerOptions.NO
        )
        self.node = rclpy.create_node("test", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.heard = defaultdict(list)
        self.watching = True

    def start(self, name, *arguments, **parameters):
        self.processes.start(
            name, {"use_sim_time": True, "world": "circuit", **parameters}, *arguments
        )

    def listen(self, topic, kind=None):
        known = TOPICS[kind or topic]
        quality = QoSProfile(depth=2000, durability=qos.offered(known).durability)
        self.node.create_subscription(
            message_class(known.ros_type), topic, self.heard[topic].append, quality
        )
        return self.heard[topic]

    def publisher(self, topic, quality=10, listeners=1):
        """Returns once someone listens."""
        publisher = self.node.create_publisher(
            message_class(TOPICS[topic].ros_type), topic, quality
        )
        self.until(
            lambda: publisher.get_subscription_count() >= listeners, f"a listener on {topic}"
        )
        return publisher

    def until(self, condition, what, patience=90.0, meanwhile=lambda: None):
        deadline = time.monotonic() + patience
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain for {what}"
            if self.watching:
                self.processes.check()
            meanwhile()
            self.executor.spin_once(timeout_sec=0.02)

    def pause(self, duration):
        deadline = time.monotonic() + duration
        self.until(lambda: time.monotonic() > deadline, "time to pass")

    def close(self):
        self.processes.stop()
        self.executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self.context)
