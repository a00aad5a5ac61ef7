"""Keeps a simulation away from real boats: in a ROS domain of its own, on this machine."""

from __future__ import annotations

import os
import random
import socket
from dataclasses import dataclass

from seahold.core.errors import InputError, SeaholdError
from seahold.formats.bundled import share_folder

_FIRST, _LAST = 30, 101  # Above the domains that people pick, and below the ephemeral ports.
_WAYS_OUT = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "CYCLONEDDS_URI")
_OLD_PROFILES, _PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
_claims: list[socket.socket] = []


@dataclass(frozen=True)
class Domain:
    """A ROS domain, and the environment variables that put a node in it."""

    number: int
    shared: bool
    """Whether the user chose it, so that something else may be there."""
    environment: dict[str, str]

    @property
    def advice(self) -> str:
        return (
            f"The graph is in ROS domain {self.number}: set ROS_DOMAIN_ID={self.number} to join it."
        )


def choose_domain(network: bool = False, real: bool = False) -> Domain:
    """ROS_DOMAIN_ID where it is set and is not 0, which is where a boat left at its defaults is.

    A `real` vessel is where ROS_DOMAIN_ID says, even at 0.
    """
    asked = asked_domain()
    number = asked if real else asked or _free_domain()
    environment = {"ROS_DOMAIN_ID": str(number)} if network else local_environment(number)
    return Domain(number, asked > 0 or network or real, environment)


def asked_domain() -> int:
    """ROS_DOMAIN_ID, which is 0 where it is not set."""
    asked = os.environ.get("ROS_DOMAIN_ID", "").strip() or "0"
    if not asked.isdecimal() or int(asked) > 232:
        raise InputError(f"'{asked}' is not a number from 0 to 232", "ROS_DOMAIN_ID")
    return int(asked)


def local_environment(number: int) -> dict[str, str]:
    """The variables that put a node in a domain, and keep it on this machine."""
    closed = {name: "" for name in _WAYS_OUT if name in os.environ}
    closed[_PROFILES] = str(share_folder() / "config/dds/loopback.xml")
    if _OLD_PROFILES in os.environ or not _since_kilted():  # Whose nodes warn of the old name.
        closed[_OLD_PROFILES] = closed[_PROFILES]
    return {"ROS_DOMAIN_ID": str(number), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", **closed}


def _since_kilted() -> bool:
    from importlib import metadata

    try:
        return int(metadata.version("rclpy").split(".")[0]) >= 9
    except (metadata.PackageNotFoundError, ValueError):
        return False


def _free_domain() -> int:
    """One in which no participant has bound a port, claimed for as long as this process lives."""
    for number in random.sample(range(_FIRST, _LAST + 1), _LAST - _FIRST + 1):
        base = 7400 + 250 * number  # The RTPS port mapping. It leaves base + 5 unused.
        if claim := _bind(base + 5):
            if all(_is_free(base + 10 + 2 * participant) for participant in range(16)):
                _claims.append(claim)
                return number
            claim.close()
    raise SeaholdError(f"every ROS domain from {_FIRST} to {_LAST} is in use on this machine")


def _is_free(port: int) -> bool:
    if bound := _bind(port):
        bound.close()
    return bound is not None


def _bind(port: int) -> socket.socket | None:
    claim = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        claim.bind(("127.0.0.1", port))
    except OSError:
        claim.close()
        return None
    return claim
