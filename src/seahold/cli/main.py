"""The entry of the `seahold` command. An emergency stop is sent before any library is loaded."""

from __future__ import annotations

import argparse
import contextlib
import sys
from typing import Any, NoReturn

from seahold.core.errors import InputError, SeaholdError


class _Parser(argparse.ArgumentParser):
    """It leaves the report of a mistake to the command itself."""

    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _stop_at_once(arguments: list[str]) -> None:
    """The command then asks again over DDS, which reaches other computers and brings an answer."""
    from seahold.ros.remote import domain_of
    from seahold.ros.stop_socket import send_stop

    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("--domain", type=int)
    parser.add_argument("--namespace", default="")
    for flag in ("--boat", "--json"):
        parser.add_argument(flag, action="store_true")
    with contextlib.suppress(SeaholdError):
        given = parser.parse_args(arguments)
        send_stop(domain_of(given.domain, given.boat), given.namespace)


def main() -> None:
    if sys.argv[1:2] == ["estop"]:
        _stop_at_once(sys.argv[2:])
    from seahold.cli.app import app

    app(prog_name="seahold")


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(name)
    from seahold.cli.app import app

    return app
