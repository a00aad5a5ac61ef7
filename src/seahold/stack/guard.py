"""Runs a user's part so that no fault of its own reaches the thrusters."""

from __future__ import annotations

import copy
import numbers
from collections.abc import Callable
from typing import Any, TypeVar

import msgspec

from seahold.core.errors import InputError
from seahold.core.signals import Aim, Estimate, EstimateWithCovariance, Event
from seahold.stack.block import Block
from seahold.stack.parts import explain, load_part

_Result = TypeVar("_Result")
_Signal = TypeVar("_Signal", bound=msgspec.Struct)
_LARGEST = 1e15


class WrongResult(Exception):
    """A part returned what cannot be used. The message completes "It returned"."""


class Guard:
    """Makes the part that stands in for a block's law, and makes every call to it.

    A part that fails once is named in the event `part_failed`, and is never called again.
    """

    def __init__(self, block: Block, *required: str) -> None:
        """`required` names the methods that the part must have."""
        kind = load_part(block.name, block.setup.parts[block.name])
        self.label = getattr(kind, "__name__", repr(kind))
        self.failed = False
        self.t = 0.0
        """The time of the latest call that had one."""
        self._block, where = block, f"part {block.name}"
        try:
            self.part = kind(block.setup.vessel)
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.label}(vessel) raised {explain(error)}", where) from None
        for method in required:
            if not callable(getattr(self.part, method, None)):
                raise InputError(f"{self.label} has no method {method}()", where)

    def tell(self, method: str, *arguments: Any) -> None:
        """Call a method that the part need not have, and whose result is of no use."""
        if hasattr(self.part, method):
            self.ask(method, lambda _: None, *arguments)

    def ask(self, method: str, check: Callable[[Any], _Result], *arguments: Any) -> _Result | None:
        """What `check` makes of the method's result, or None if the part has failed.

        The part gets copies, so that it cannot change what other blocks see.
        """
        if self.failed:
            return None
        try:
            return check(getattr(self.part, method)(*map(_copy, arguments)))
        except WrongResult as wrong:
            self._fail(f"{method}() returned {wrong}")
        except (Exception, SystemExit) as error:
            self._fail(f"{method}() raised {explain(error)}")
        return None

    def _fail(self, cause: str) -> None:
        self.failed, name = True, self._block.name
        message = f"The part {name} ({self.label}) has failed: {cause}."
        self._block.announce([Event(self.t, "part_failed", message, {"part": name})])


def checked(result: Any, kind: type[_Signal], t: float) -> _Signal:
    """A signal of finite floats, stamped `t`. Raises WrongResult if `result` cannot be one."""
    if not isinstance(result, kind):
        raise WrongResult(f"{named(result)}, and not a {kind.__name__}")
    fields: dict[str, Any] = {"t": t}
    for name in kind.__struct_fields__[1:]:
        value = getattr(result, name)
        if name == "aim":
            fields[name], is_sound = value, isinstance(value, Aim)
        elif is_sound := isinstance(value, numbers.Real) and abs(float(value)) < _LARGEST:
            fields[name] = float(value)
        if not is_sound:
            shown = "NaN" if str(value) == "nan" else repr(value)[:60]
            raise WrongResult(f"a {kind.__name__} whose {name} is {shown}")
    return kind(**fields)


def named(value: Any) -> str:
    return "None" if value is None else f"a {type(value).__name__}"


def _copy(argument: Any) -> Any:
    if isinstance(argument, EstimateWithCovariance):
        return Estimate(*msgspec.structs.astuple(argument)[:-1])
    return copy.deepcopy(argument) if hasattr(argument, "values") else copy.copy(argument)
