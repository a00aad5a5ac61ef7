"""Writes the reference pages of keys and topics from the code.

    python docs/generate.py           write them
    python docs/generate.py --check   exit with 1 if one is out of date

A key's meaning is the docstring under its field. A topic's is in `seahold.stack.topics`.
"""

from __future__ import annotations

import argparse
import ast
import functools
import inspect
import itertools
import json
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seahold.sim.world import World
from seahold.stack.block import Block, block_class
from seahold.stack.settings import SIMULATION_KEYS
from seahold.stack.table import BLOCKS
from seahold.stack.topics import TOPICS, Topic
from seahold.vessel.description import Vessel

Model = type[BaseModel]

FOLDER = Path(__file__).parent / "reference"
STAMP = "<!-- Written by docs/generate.py. Change the code's docstrings, and run it again. -->"
UNBOUNDED = 1e15
"""A bound this large only guards against overflow, and is not shown."""

NOTATION = """\
A key's name ends in its unit, if it has one, and `[]` stands for each item of a list. A key with a
dash for its default may be left out."""

WORLD_INTRO = f"""\
# Keys of a world

These are the keys of a [world](../guides/worlds.md), and of a real vessel's
[on-board settings](../guides/onboard.md#settings). Those marked *simulation only* are read by a
simulated plant and never by the stack. Directions are compass degrees, and a file's name is
relative to the world's own folder.

{NOTATION}"""

VESSEL_INTRO = f"""\
# Keys of a vessel

These are the keys of a [vessel file](vessels.md). Positions are measured from the centre of mass,
with x forward and y to port, and a file's name is relative to the vessel file's own folder.

{NOTATION}"""

TOPICS_INTRO = """\
# Topics and blocks

These are the topics and blocks of the loop, whether it runs in one process or as
[ROS 2 nodes](../guides/ros.md). Names without a leading slash are relative to the vessel's
namespace. The frame `map` is east-north-up at the origin, and `base_link` is forward-left-up.

## Topics

A *latched* topic gives its last messages to a subscriber that joins late. A *recorded* one goes
into a [recording](../guides/recording.md) of the graph. A *private* one may change in any release.
"Read by" lists blocks only, and not the plant, the drivers, the recorder or the visualizer.

Where `tf2_msgs` is installed, the node `navigation` also publishes `/tf` and `/tf_static`, from
`map` to `base_link` and from there to each sensor. There is no `odom` frame, because the estimated
pose may jump."""

BLOCKS_INTRO = """\
## Blocks

In one process, each step runs the blocks in this order. On ROS, each is a node of the same name.
Every block may also write `events`, and any of them can be
[replaced by your own code](../guides/parts.md)."""

GAINS_INTRO = """\
## Gains

Each of these is a ROS parameter of its block's node, and can be changed under way."""

GUIDES = {
    "planner": "[Route planning](../guides/planning.md) explains how these are used.",
    "mooring": "[Moorings](../guides/mooring.md#in-a-world) explains each kind of assistance.",
    "drivers": "[On board](../guides/onboard.md) explains the drivers.",
    "supervisor": "[Safety](../guides/safety.md#failsafes) has each failsafe's defaults.",
    "hull": "[Methods](../methods.md#the-model) explains how the model is computed.",
    "thrusters[]": "[Allocation](../guides/allocation.md#describing-thrusters) has the formulas.",
    "interactions": "[Allocation](../guides/allocation.md#interactions) explains the loss models.",
    "seakeeping": "[DP](../guides/dp.md#your-own-vessel) explains the tables and their signs.",
}


class MissingMeaning(Exception):
    """A key has no docstring, so its row would say nothing."""


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


@functools.cache
def docstrings(model: type) -> dict[str, str]:
    """The string under each field that `model` itself declares, on one line."""
    (declared,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    found = {}
    for pair in itertools.pairwise(declared.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(ast.Constant(str(text))):
                found[key] = " ".join(text.split())
    return found


def owner(model: Model, key: str) -> type:
    return next(base for base in model.__mro__ if key in inspect.get_annotations(base))


def meaning(model: Model, key: str) -> str:
    declared = owner(model, key)
    if text := docstrings(declared).get(key):
        return text
    raise MissingMeaning(f"{declared.__module__}.{declared.__name__}.{key} has no docstring")


def is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def unwrapped(kind: Any, constraints: Sequence[Any] = ()) -> tuple[Any, dict[str, float]]:
    """The type within `Annotated` and `| None`, and its bounds by pydantic's names for them."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        inner = [item for extra in arguments[1:] for item in getattr(extra, "metadata", ())]
        return unwrapped(arguments[0], [*constraints, *inner])
    if origin in (Union, UnionType) and len(arguments) == 2 and arguments[1] is NoneType:
        return unwrapped(arguments[0], constraints)
    names = "gt", "ge", "lt", "le", "min_length", "max_length"
    bounds = {name: getattr(c, name) for c in constraints for name in names if hasattr(c, name)}
    return kind, {name: bound for name, bound in bounds.items() if abs(bound) < UNBOUNDED}


def type_words(kind: Any, plural: bool = False) -> str:
    kind = unwrapped(kind)[0]
    origin, arguments, s = get_origin(kind), get_args(kind), "s" * plural
    if origin is Literal:
        return code(map(str, arguments))
    if origin is list or (origin is tuple and arguments[-1] is Ellipsis):
        return f"list{s} of {type_words(arguments[0], plural=True)}"
    if origin is tuple:
        item = unwrapped(arguments[0])[0]
        if get_origin(item) is tuple:
            return f"{len(arguments)} × {len(get_args(item))} matrix"
        return f"{'rows of ' * plural}{len(arguments)} {type_words(item, plural=True)}"
    if origin is dict:
        return "sections by name" if is_model(arguments[1]) else "keys and values"
    if is_model(kind) or (arguments and all(map(is_model, arguments))):
        return f"section{s}"
    return {float: f"number{s}", int: f"integer{s}", str: "text", bool: "true or false"}[kind]


def range_words(field: FieldInfo) -> str:
    kind, bounds = unwrapped(field.annotation, field.metadata)
    if kind is str:
        return ""
    if get_origin(kind) is tuple:
        items = [unwrapped(item)[1] for item in get_args(kind)]
        bounds = items[0] if all(item == items[0] for item in items) else {}
    shown = {name: f"{bound:,.10g}".replace("-", "−") for name, bound in bounds.items()}
    low, high = shown.get("min_length"), shown.get("max_length")
    if low or high:
        return f"{low or 0} to {high} items" if high else f"{low} or more items"
    if shown.keys() == {"ge", "le"}:
        return f"{shown['ge']} to {shown['le']}"
    signs = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
    return ", ".join(f"{sign} {shown[name]}" for name, sign in signs.items() if name in shown)


def default_words(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default in (None, ""):
        return "–"
    text = re.sub(r"\.0\b", "", json.dumps(field.default)).replace('"', "")
    return f"`{text}`"


def sections(kind: Any, path: str) -> Iterator[tuple[Model, str]]:
    """Each section within `kind`, with its dotted path."""
    kind = unwrapped(kind)[0]
    origin, arguments = get_origin(kind), get_args(kind)
    if is_model(kind):
        yield kind, path
        for key, field in kind.model_fields.items():
            yield from sections(field.annotation, f"{path}.{key}".lstrip("."))
    elif origin is list:
        yield from sections(arguments[0], f"{path}[]")
    elif origin is dict:
        yield from sections(arguments[1], f"{path}.NAME")
    elif origin in (Union, UnionType):
        # Sections told apart by their `kind`: first the keys that they share.
        yield arguments[0].__base__, path
        for member in arguments:
            first = get_args(member.model_fields["kind"].annotation)[0]
            yield member, f"{path}: {first}"


def link(text: str, path: str) -> str:
    anchor = re.sub(r"[^\w\- ]", "", path.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


def keys_page(root: Model, intro: str, simulated: Sequence[str] = ()) -> str:
    paths: dict[Model, list[str]] = {}
    for model, path in sections(root, ""):
        paths.setdefault(model, []).append(path)

    def row(model: Model, key: str) -> list[str]:
        field, text = model.model_fields[key], meaning(model, key)
        kind = type_words(field.annotation)
        if inner := next(sections(field.annotation, ""), None):
            kind = link(kind, paths[inner[0]][0])
        if model is root and key in simulated:
            text = f"*Simulation only.* {text}"
        return [f"`{key}`", kind, range_words(field), default_words(field), text]

    parts = [intro]
    for model, (path, *others) in paths.items():
        bases = [base for base in model.__mro__[1:] if base in paths]
        notes = []
        if re.split(r"\W", path)[0] in simulated:
            notes.append("*Simulation only.*")
        if others:
            notes.append(f"This also describes {code(others)}.")
        if bases:
            links = [link(f"`{paths[base][0]}`", paths[base][0]) for base in bases]
            notes.append(f"It has the keys of {' and '.join(links)}, and these.")
        if path in GUIDES:
            notes.append(GUIDES[path])
        own = [key for key in model.model_fields if owner(model, key) not in bases]
        parts.append(f"## `{path}`" if path else "## The top level")
        parts += [" ".join(notes)] if notes else []
        header = "Key", "Type or choices", "Range", "Default", "Meaning"
        parts.append(table(header, [row(model, key) for key in own]))
    return "\n\n".join(parts)


def inputs(block: type[Block]) -> list[Topic[Any]]:
    return list(dict.fromkeys((*block.reads, *block.flows, *block.hears)))


def topics_page() -> str:
    blocks = {name: block_class(name) for name in BLOCKS}

    def topic_row(topic: Topic[Any]) -> list[str]:
        writers = code(name for name, block in blocks.items() if topic in block.writes)
        return [
            f"`{topic.name}`",
            f"`{topic.ros_type}`",
            f"`{topic.frame}`" if topic.frame else "",
            ", ".join(filter(None, [writers, topic.source])),
            code(name for name, block in blocks.items() if topic in inputs(block)),
            "yes" if topic.latched else "",
            "yes" if topic.recorded else "",
            f"*Private.* {topic.meaning}" if topic.private else topic.meaning,
        ]

    def block_row(name: str, block: type[Block]) -> list[str]:
        return [
            f"`{name}`",
            {None: "all", True: "DP", False: "all but DP"}[BLOCKS[name].dp],
            code(topic.name for topic in inputs(block)),
            code(topic.name for topic in block.writes),
            f"{block.period_s:g} s" if block.period_s else "every step",
            code(block.services),
            code(block.gains),
        ]

    gains = [
        [f"`{name}`", f"`{key}`", f"{gain.least:g}", gain.meaning]
        for name, block in blocks.items()
        for key, gain in block.gains.items()
    ]
    of_topics = "Topic", "ROS type", "Frame", "Written by", "Read by", "Latched", "Recorded"
    of_blocks = "Block", "Vessels", "Inputs", "Outputs", "Period", "Services", "Gains"
    return "\n\n".join(
        [
            TOPICS_INTRO,
            table((*of_topics, "Meaning"), map(topic_row, TOPICS.values())),
            BLOCKS_INTRO,
            table(of_blocks, itertools.starmap(block_row, blocks.items())),
            GAINS_INTRO,
            table(("Block", "Gain", "Least", "Meaning"), gains),
        ]
    )


def pages() -> dict[Path, str]:
    bodies = {
        "world-keys.md": keys_page(World, WORLD_INTRO, SIMULATION_KEYS),
        "vessel-keys.md": keys_page(Vessel, VESSEL_INTRO),
        "topics.md": topics_page(),
    }
    return {FOLDER / name: f"{STAMP}\n\n{body}\n" for name, body in bodies.items()}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Write the reference pages of keys and topics.")
    parser.add_argument("--check", action="store_true", help="only say which are out of date")
    check = parser.parse_args(arguments).check
    try:
        wanted = pages()
    except MissingMeaning as error:
        print(error, file=sys.stderr)
        return 1
    stale = [p for p, text in wanted.items() if not p.exists() or p.read_text("utf-8") != text]
    for path in stale:
        if check:
            print(f"{path} is out of date: run `python docs/generate.py`", file=sys.stderr)
        else:
            path.write_text(wanted[path], "utf-8")
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
