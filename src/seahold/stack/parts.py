"""Finds the classes that a user puts in place of blocks.

Only a command's options or a program's arguments name a part. A world or vessel file never does.
"""

from __future__ import annotations

import hashlib
import importlib
import inspect
import sys
import traceback
from collections.abc import Iterable, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from seahold.core.errors import InputError, suggest
from seahold.formats.text import read_bytes
from seahold.stack.table import BLOCKS, blocks_for

GROUP = "seahold.parts"
NONE = "none"
OTHER_NODES = ("sensor_driver", "thruster_driver", "visualizer")
"""They are no blocks, and so take no class, but they can be left out of a graph."""

Choice = type | str | None
"""A class; or `FILE.py:Class`, `module:Class` or an entry point's name; or None to leave out."""

_MAX_BYTES = 10_000_000
_EXAMPLE = "such as kinematic_controller=my_law.py:MyLaw"


def parse_parts(options: Iterable[str]) -> dict[str, Choice]:
    """Each option is `NAME=CHOICE`. No code is loaded."""
    chosen: dict[str, Choice] = {}
    for option in options:
        name, _, choice = (word.strip() for word in option.partition("="))
        if not (name and choice):
            raise InputError(f"expected NAME=FILE.py:Class, {_EXAMPLE}", f"--part {option}")
        if name in chosen:
            raise InputError(f"'{name}' is given twice", f"--part {option}")
        chosen[name] = None if choice == NONE else choice
    return chosen


def check_names(chosen: Mapping[str, Choice], vessel: str, dp: bool) -> None:
    usable = blocks_for(dp)
    for name, choice in chosen.items():
        if name in usable or (name in OTHER_NODES and choice is None):
            continue
        if name in BLOCKS:
            cause = f"'{vessel}' does not run this block. Its blocks are: {', '.join(usable)}"
        elif name in OTHER_NODES:
            cause = f"this node takes no class. {name}=none leaves it out for a node of your own"
        elif name == "plant":
            cause = "the plant is no block of the stack. seahold.Autopilot steers your own plant"
        else:
            cause = f"there is no such block. {suggest(str(name), usable)}"
        raise InputError(cause, f"part {name}")


def describe(choice: Choice) -> str:
    """As `--part` takes it, with a file's whole path."""
    if isinstance(choice, type):
        file = getattr(inspect.getmodule(choice), "__file__", None)
        return f"{file or choice.__module__}:{choice.__qualname__}"
    if not isinstance(choice, str | None):
        return repr(choice)
    source, _, attribute = (choice or NONE).rpartition(":")
    if source.endswith(".py"):
        return f"{Path(source).expanduser().absolute()}:{attribute}"
    return choice or NONE


def with_whole_paths(options: Iterable[str]) -> tuple[str, ...]:
    """The same options, for a process in another folder."""
    return tuple(f"{name}={describe(choice)}" for name, choice in parse_parts(options).items())


def load_part(name: str, choice: Any) -> Any:
    """The class that `choice` names. Whatever goes wrong in its file is an InputError."""
    if not isinstance(choice, str):
        if not callable(choice):
            raise InputError(f"{choice!r} is not a class: give the class itself", f"part {name}")
        return choice
    where = f"part {name}={choice}"
    try:
        found = _find(choice, where)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"loading it raised {explain(error)}", where) from None
    if not callable(found):
        raise InputError("this is not a class", where)
    return found


def explain(error: BaseException) -> str:
    """An exception on one line, with the innermost line of the user's own code that led to it."""
    words = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ")
    ours = str(Path(__file__).parents[1])
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((ours, "<frozen", sys.base_prefix + "/lib/"))
    ]
    frames = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    return f"{words} ({frames[-1].filename}, line {frames[-1].lineno})" if frames else words


def _find(choice: str, where: str) -> Any:
    source, colon, attribute = choice.rpartition(":")
    if choice.endswith(".py") or (colon and not (source and attribute)):
        raise InputError(f"name the class after the file, {_EXAMPLE}", where)
    if not colon:
        offered = {point.name: point for point in entry_points(group=GROUP)}
        if choice not in offered:
            hint = suggest(choice, offered) if offered else "To name a class, give FILE.py:Class."
            raise InputError(f"no installed package offers a part of this name. {hint}", where)
        return offered[choice].load()
    is_file = source.endswith(".py")
    module = _module_at(Path(source).expanduser()) if is_file else importlib.import_module(source)
    if not hasattr(module, attribute):
        classes = [name for name, value in vars(module).items() if isinstance(value, type)]
        hint = suggest(attribute, classes) if classes else "It defines no class."
        raise InputError(f"{source} has no '{attribute}'. {hint}", where)
    return getattr(module, attribute)


def _module_at(path: Path) -> ModuleType:
    """Each version of a file runs once in a process. It may import the modules beside it."""
    path = path.absolute()
    source = read_bytes(path, _MAX_BYTES)
    name = f"seahold_part_{hashlib.sha256(bytes(path) + source).hexdigest()[:16]}"
    if name not in sys.modules:
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
