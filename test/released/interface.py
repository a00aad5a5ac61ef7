"""Describes the interface of whichever seahold is imported, as plain data.

`record.py` stores the description of the release, and the tests hold today's against it. Apart from
the typer application, only the commands and the public names are used.
"""

import inspect
import json
import shlex
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import typer
from typer.testing import CliRunner

import seahold
from seahold.cli.main import app

HERE = Path(__file__).parent
FILES = HERE / "files"
FOLDER_MARK = "<folder>"
"""Stands for the campaign's folder in the stored journal, which holds absolute paths."""

RESUME_MISSION = "run samples.yaml --set supervisor.progress_folder=progress"
RESUME_CAMPAIGN = "campaign campaign.yaml --workers 1 --out interrupted"
CALCULATIONS = [
    "mission route.plan",
    "vessel tuned.yaml --thrust 40",
    "vessel identified.yaml",
    "vessel bgl1.yaml",
    "hull --length 2 --mass 40",
    "hydrostatics hull.stl --draft 0.1 --kg 0.3",
    "hydrostatics semisub-flooded.yaml",
    "moor solve barge-laid.yaml --load -1.2e6 0 0 --broken bow-stbd-2",
    "moor solve layout.yaml --check",
]
"""Commands with one right answer, whose numbers are held as well as their keys."""
COMMANDS = [
    *CALCULATIONS,
    "list",
    "run circuit.yaml --vessel tuned.yaml --set duration_s=20 --out sailed",
    "run circuit.yaml --vessel identified.yaml --set duration_s=20",
    "run lake-survey.yaml --mission route.plan --chart lake-survey.geojson --set duration_s=20",
    "run lake-survey.yaml --set duration_s=20",
    "run thruster-failure.yaml --set faults.0.at_s=10 --set duration_s=60 --out held",
    "run line-break.yaml --set faults.0.at_s=10 --set duration_s=60 --out moored",
    "run ardupilot.yaml",
    "run vrx.yaml --set duration_s=20",
    RESUME_MISSION,
    "plan stations.csv --chart lake-survey.geojson --world lake-survey.yaml --reorder",
    "tune identified.yaml --dry-run",
    "run trial.yaml --record trial.mcap",
    "identify trial.mcap --out fitted.yaml",
    "replay format-1.mcap",
    "allocate bgl1.yaml demands.csv --compare",
    "capability supply --step 90",
    "hydrostatics hull.stl --drafts 0.05:0.1:0.05",
    "ballast semisub-flooded.yaml",
    "moor optimize four-lines-calm.yaml --compare --set search.evaluations=100",
    RESUME_CAMPAIGN,
]
"""Each is run with --json, in this order, in a folder that `unpack` has filled."""
TRACKS = "sailed", "held", "moored"


def unpack(folder):
    """Copy the stored files, and make the journal a database again."""
    shutil.copytree(FILES, folder, dirs_exist_ok=True)
    shutil.copy(HERE.parent / "tools/format-1.mcap", folder)
    (folder / "interrupted").mkdir()
    with closing(sqlite3.connect(folder / "interrupted/journal.sqlite")) as database:
        database.executescript(journal_script(folder))


def journal_script(folder):
    return (FILES / "journal.sql").read_text().replace(FOLDER_MARK, str(folder))


def invoke(command):
    return CliRunner().invoke(app, [*shlex.split(command), "--json"])


def printed(result):
    assert result.stdout, f"{result.stderr}{result.exception!r}"
    return json.loads(result.stdout)


def key_paths(value, above=""):
    """Every key at any depth, as in `events[].kind`."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{above}[]")}
    if not isinstance(value, dict):
        return set()
    items = {f"{above}.{key}".removeprefix("."): item for key, item in value.items()}
    return set(items).union(*(key_paths(item, path) for path, item in items.items()))


def numbers(value, above=""):
    """The numbers that are in no list, by their dotted keys."""
    if isinstance(value, dict):
        parts = (numbers(item, f"{above}.{key}".removeprefix(".")) for key, item in value.items())
        return {key: number for part in parts for key, number in part.items()}
    return {above: value} if type(value) in (int, float) else {}


def track_columns(folder):
    return (folder / "track.csv").read_text().partition("\n")[0].split(",")


def command_line(command=None, name="seahold"):
    """For each command, its options by their flags and its arguments by their positions."""
    command = command or typer.main.get_command(app)
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    found = {f"argument {n}": _parameter(p) for n, p in enumerate(arguments, 1)}
    for option in command.params:
        if option not in arguments:
            found |= dict.fromkeys([*option.opts, *option.secondary_opts], _parameter(option))
    commands = {name: found}
    for word, child in getattr(command, "commands", {}).items():
        commands |= command_line(child, f"{name} {word}")
    return commands


def _parameter(parameter):
    return {
        "required": parameter.required,
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "repeats": parameter.multiple,
        "default": json.loads(json.dumps(parameter.default, default=str)),
    }


def python_api():
    """For each public name: its signature, its methods', its attributes and its public bases."""
    allocator = seahold.ThrustAllocator("bgl1")
    examples = [
        allocator,
        allocator.solve(1e5, 0, 0),
        seahold.simulate("circuit", {"duration_s": 1}),
        seahold.InputError("cause"),
    ]
    public = {name: getattr(seahold, name) for name in seahold.__all__}
    found = {}
    for name, thing in public.items():
        example = next((each for each in examples if type(each) is thing), thing)
        attributes = [a for a in dir(example) if a[0] != "_" and not hasattr(Exception, a)]
        functions = {"": getattr(thing, "__init__", None) if inspect.isclass(thing) else thing}
        functions |= {attribute: getattr(thing, attribute, None) for attribute in attributes}
        found[name] = {
            "attributes": attributes,
            "bases": [n for n, base in public.items() if base in getattr(thing, "__mro__", ())[1:]],
            "signatures": {n: signature(f) for n, f in functions.items() if inspect.isfunction(f)},
        }
    return found


def signature(function):
    """Each parameter's name, kind and default. None is no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]
