"""A terminal's line to a running supervisor."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from seahold.core.errors import InputError, SeaholdError
from seahold.ros.isolation import asked_domain, local_environment
from seahold.ros.running_graphs import registered
from seahold.ros.spin import require_rclpy, session

STOPPED = "thrusters/stopped"
"""The supervisor's service that says whether the hardware's outputs show the last stop."""
UNCONFIRMED = f" The service {STOPPED} says whether the thrusters have obeyed."
"""The end of its answer to a stop, where there is hardware to ask."""

_RESEND_S = 1.0
_CONFIRM_S = 2.0


def domain_of(domain: int | None, boat: bool) -> int:
    """Where to look. Without `boat`, the network's domain 0 is never a guess."""
    number = asked_domain() or None if domain is None else domain
    simulations, vessels = {} if boat else registered("simulations"), registered("vessels")
    if number is None:
        running = simulations or vessels
        if len(running) > 1:
            choices = ", ".join(f"{number} ({title})" for number, title in running.items())
            raise InputError(f"several are running: give --domain, one of {choices}")
        if not (running or boat):
            raise InputError("no simulation is running. For a real vessel, add --boat")
        number = next(iter(running), 0)
    return number


def target(domain: int | None, boat: bool) -> dict[str, str]:
    """The environment in which to look."""
    number = domain_of(domain, boat)
    if number in registered("vessels") or (not boat and number in registered("simulations")):
        return local_environment(number)
    return {"ROS_DOMAIN_ID": str(number)}


@contextmanager
def connect(environment: dict[str, str], namespace: str, patience: float) -> Iterator[Remote]:
    require_rclpy()
    os.environ.update(environment)
    with session(["seahold", "--ros-args", "--disable-external-lib-logs"]) as executor:
        yield Remote(executor, namespace, patience)


class Remote:
    """A node that asks for the status, and calls the supervisor's services."""

    def __init__(self, executor: Any, namespace: str, patience: float) -> None:
        from rclpy.exceptions import InvalidNamespaceException
        from rclpy.node import Node

        from seahold.ros import qos
        from seahold.ros.cdr import message_class
        from seahold.stack.topics import OPERATOR_HEARTBEAT, STATUS

        try:
            self._node = Node(
                f"_seahold_terminal_{os.getpid()}",
                namespace=namespace,
                start_parameter_services=False,
                enable_rosout=False,
            )
        except InvalidNamespaceException:
            raise InputError(f"'{namespace}' is not a ROS namespace", "--namespace") from None
        executor.add_node(self._node)
        self._executor, self._patience = executor, patience
        self._where = f"ROS domain {os.environ['ROS_DOMAIN_ID']}"
        self._where += f", namespace {namespace}" if namespace else ""
        self._clients: dict[str, Any] = {}
        self._status: dict[str, Any] | None = None
        status, link = (message_class(topic.ros_type) for topic in (STATUS, OPERATOR_HEARTBEAT))
        self._node.create_subscription(status, STATUS.name, self._on_status, qos.requested(STATUS))
        quality = qos.offered(OPERATOR_HEARTBEAT)
        self._link = self._node.create_publisher(link, OPERATOR_HEARTBEAT.name, quality)

    def status(self) -> dict[str, Any]:
        """The next one to arrive."""
        self._wait(lambda: self._status is not None, "no supervisor is heard")
        status, self._status = self._status, None
        assert status is not None
        return status

    def beat(self) -> None:
        """Tell the supervisor that an operator is there."""
        self._link.publish(self._link.msg_type())

    def command(self, service: str) -> tuple[bool, str]:
        """A stop counts as done only when the hardware's outputs show it."""
        accepted, message = self.call(service)
        if not message.endswith(UNCONFIRMED):
            return accepted, message
        message, deadline = message.removesuffix(UNCONFIRMED), time.monotonic() + _CONFIRM_S
        while True:
            is_last = time.monotonic() > deadline
            try:
                is_still, words = self.call(STOPPED)
            except SeaholdError as error:
                is_still, words, is_last = False, str(error), True
            if is_still:
                return True, f"{message} {words}"
            if is_last:
                advice = "Give `estop`" if service == "disarm" else "Use the radio's motor stop"
                return False, (
                    f"{message} THE STOP IS NOT CONFIRMED: {words}. {advice}, or cut the power."
                )
            time.sleep(0.05)

    def call(self, service: str) -> tuple[bool, str]:
        """Each service can be called twice to no harm, so a call that is lost is made again."""
        from std_srvs.srv import Trigger

        if service not in self._clients:
            self._clients[service] = self._node.create_client(Trigger, service)
        client = self._clients[service]
        self._wait(client.service_is_ready, f"nothing offers the service {service}")
        calls: list[tuple[float, Any]] = []

        def answered() -> bool:
            if not calls or time.monotonic() > calls[-1][0] + _RESEND_S:
                calls.append((time.monotonic(), client.call_async(Trigger.Request())))
            return any(call.done() for _, call in calls)

        self._wait(answered, f"there is no answer to {service}")
        reply = next(call.result() for _, call in calls if call.done())
        return reply.success, reply.message

    def _wait(self, condition: Callable[[], bool], failure: str) -> None:
        deadline = time.monotonic() + self._patience
        while not condition():
            if time.monotonic() > deadline:
                raise SeaholdError(f"{failure} in {self._where}, after {self._patience:g} s")
            self._executor.spin_once(timeout_sec=0.02)

    def _on_status(self, message: Any) -> None:
        try:
            status = json.loads(message.data)
        except ValueError:
            return  # Someone else's words on this topic.
        if isinstance(status, dict) and {"simulated", "mode", "missing"} <= status.keys():
            self._status = status
