"""YAML files: read with their line numbers, changed by key, and validated against a schema."""

from __future__ import annotations

import copy
import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, SequenceNode

from seahold.core.errors import InputError
from seahold.formats.text import read_text

MAX_BYTES = 1_000_000
MAX_VALUES = 200_000  # Counted with aliases expanded, so that a small file cannot grow unbounded.
MAX_DEPTH = 20

# The keys that tell what a file is.
_KINDS = {
    "a world, for `seahold run`": ("vessel", "origin"),
    "a vessel, for `--vessel`": ("mass_kg", "thrusters"),
    "a campaign, for `seahold campaign`": ("name", "world"),
    "a mooring case, for `seahold moor`": ("line_types", "lines"),
    "a ballast case, for `seahold ballast`": ("hull", "weights"),
}

Keys = tuple[str | int, ...]
_Model = TypeVar("_Model", bound=BaseModel)


class Document:
    """A file's data, which remembers where each value came from."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        """With `text`, no file is read."""
        self.path = path
        self.notices: list[str] = []
        text = read_text(path, MAX_BYTES, self.notices) if text is None else text
        self.text: str = text.replace("\xa0", " ")  # As pasted from a web page.
        data, self._lines = _parse(self.text, str(path))
        self.data = _unshared(data)
        self._changes: list[tuple[Keys, str]] = []
        if not isinstance(self.data, dict):
            raise InputError("expected keys with values, such as `format: 1`", path)
        version = self.data.get("format")
        if isinstance(version, int) and version > 1:
            raise InputError(f"format {version} needs a newer seahold; this one reads 1", path)

    def assign(self, assignment: str, source: str = "--set") -> None:
        """Apply `dotted.key=value`. The value is YAML; a list's item is its index or its name."""
        source = f"{source} {assignment}"
        dotted, equals, text = assignment.partition("=")
        keys = dotted.strip().split(".")
        if not equals or not all(keys) or not text.strip():
            raise InputError("expected KEY=VALUE, such as environment.wind_mps=5", source)
        self.change(keys, _unshared(_parse(text, source)[0]), source)

    def change(self, keys: Sequence[str], value: Any, source: str) -> None:
        """Replace the value at `keys`. `source` is blamed if it turns out wrong."""
        container, resolved, blamed = self.data, [], None
        for depth, word in enumerate(keys):
            if not isinstance(container, dict | list):
                raise InputError(f"{'.'.join(keys[:depth])} is one value, with no keys", source)
            key = _index(container, word, source) if isinstance(container, list) else word
            resolved.append(key)
            present: Any = container
            if blamed is None and isinstance(container, dict) and container.get(key) is None:
                blamed = tuple(resolved)
            if depth == len(keys) - 1:
                present[key] = copy.deepcopy(value)
            elif isinstance(container, dict) and container.get(key) is None:
                present[key] = {}
            container = present[key]
        self._changes.append((blamed or tuple(resolved), source))

    def merge(self, changes: dict[str, Any], source: str, above: tuple[str, ...] = ()) -> None:
        """Replace each leaf of `changes`, and keep the rest."""
        for key, value in changes.items():
            if isinstance(value, dict):
                self.merge(value, source, (*above, str(key)))
            else:
                self.change((*above, str(key)), value, source)

    def validate(self, model: type[_Model]) -> _Model:
        try:
            return model.model_validate(self.data)
        except ValidationError as failure:
            problem = failure.errors()[0]
            keys = self._real_keys((*problem["loc"], *problem.get("ctx", {}).get("keys", ())))
            cause = _explain(problem)
            stray = len(keys) == 1 and keys[0] not in model.model_fields
            if stray and (hint := self._other_kind(model) or _within(model, str(keys[0]))):
                cause = f"unknown key. {hint}"
            raise self.error(cause, keys) from None

    def error(self, cause: str, keys: Keys) -> InputError:
        """An error that names the file and line of the value at `keys`, or what changed it."""
        dotted = ".".join(map(str, keys))
        for changed, source in reversed(self._changes):
            if keys[: len(changed)] == changed:
                return InputError(cause, source, None if source == f"--{dotted}" else dotted)
        known = (self._lines.get(keys[:n]) for n in range(len(keys), 0, -1))
        line = next(filter(None, known), None)
        return InputError(cause, self.path, f"line {line}, {dotted}" if line else dotted)

    def _other_kind(self, model: type[BaseModel]) -> str:
        """A sentence that says what the file is, if it was written for another command."""
        kinds = [kind for kind, keys in _KINDS.items() if all((k,) in self._lines for k in keys)]
        if len(kinds) != 1 or set(_KINDS[kinds[0]]) <= model.model_fields.keys():
            return ""
        return f"This file looks like {kinds[0]}."

    def _real_keys(self, location: Keys) -> Keys:
        """pydantic's location, without the tag that it adds for a member of a union."""
        keys: list[str | int] = []
        value: Any = self.data
        for key in location:
            if isinstance(value, dict) and key not in value and key == value.get("kind"):
                continue
            keys.append(key)
            try:
                value = value[key]
            except (KeyError, IndexError, TypeError):
                value = None
        return tuple(keys)


def _index(items: list[Any], word: str, source: str) -> int:
    names = [str(item.get("name")) if isinstance(item, dict) else None for item in items]
    if word in names:
        return names.index(word)
    if word.isdecimal() and int(word) < len(items):
        return int(word)
    raise InputError(f"'{word}' is neither a name nor an index in a list of {len(items)}", source)


def _within(model: type[BaseModel], key: str) -> str:
    """A sentence that offers the sections of `model` that have this key, if any do."""
    sections: dict[str, Any] = {
        name: section
        for name, field in model.model_fields.items()
        for section in (get_args(field.annotation) if field.default is None else [field.annotation])
        if key in getattr(section, "model_fields", ())
    }
    # Of a section and one that extends it, the second is the one in everyday use.
    extended = {base for section in sections.values() for base in section.__bases__}
    found = [f"'{name}.{key}'" for name, section in sections.items() if section not in extended]
    return f"Did you mean {' or '.join(found)}?" if found else ""


def _explain(problem: ErrorDetails) -> str:
    kind, given = problem["type"], problem["input"]
    if kind == "seahold":
        return problem["msg"]
    if kind == "missing":
        return "this is required"
    if kind == "union_tag_not_found":
        return "`kind` is required"
    if kind == "union_tag_invalid":
        return f"unknown kind '{given['kind']}'. Choose from: {problem['ctx']['expected_tags']}"
    cause = problem["msg"].replace("Input should", "should").replace("a valid ", "a ")
    if kind in ("model_type", "model_attributes_type", "dict_type"):
        cause = "should be keys with values"
    if isinstance(given, dict | list):
        return cause
    hint = ". Use a point for decimals" if kind == "float_type" and "," in str(given) else ""
    return f"{cause}, not {'empty' if given is None else repr(given)[:60]}{hint}"


@functools.lru_cache(maxsize=64)
def _parse(text: str, source: str) -> tuple[Any, dict[Keys, int]]:
    """The data, and the line of each key. YAML 1.2 reads 045 as 45 and `no` as a word.

    Parsing takes longer than a short run, so results are kept: change only a copy.
    """
    lines: dict[Keys, int] = {}

    def walk(node: Any, keys: Keys) -> None:
        if len(lines) > MAX_VALUES or len(keys) > MAX_DEPTH:
            raise InputError(f"more than {MAX_VALUES:,} values or {MAX_DEPTH} levels", source)
        if isinstance(node, MappingNode):
            children = [(key.value, key, value) for key, value in node.value]
        elif isinstance(node, SequenceNode):
            children = [(index, value, value) for index, value in enumerate(node.value)]
        else:
            return
        for name, marked, child in children:
            line = marked.start_mark.line + 1
            if not isinstance(name, str | int):
                raise InputError("a key must be a word", source, f"line {line}")
            if (*keys, name) in lines:
                raise InputError(f"'{name}' is given twice", source, f"line {line}")
            lines[(*keys, name)] = line
            walk(child, (*keys, name))

    try:
        reader = YAML(typ="safe", pure=True)
        root = reader.compose(text)
        if root is None:
            return None, lines
        walk(root, ())
        return reader.constructor.construct_document(root), lines
    except MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else None
        cause = "indent with spaces, not tabs" if "'\\t'" in str(error.problem) else error.problem
        raise InputError(f"not valid YAML: {cause}", source, place) from None
    except RecursionError:
        raise InputError(f"more than {MAX_DEPTH} levels", source) from None
    except (YAMLError, ValueError, KeyError, TypeError, AssertionError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", source) from None


def _unshared(value: Any) -> Any:
    """A copy in which aliases are separate, so that changing one leaves the others."""
    if isinstance(value, dict):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list) else value
