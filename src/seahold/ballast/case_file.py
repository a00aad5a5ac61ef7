"""Reads a case with its tables, and remembers which file and line gave each value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError, suggest
from seahold.formats.documents import Document, Keys
from seahold.formats.tables import Row, Table
from seahold.formats.tank_tables import AMOUNTS, read_fillings, read_tanks
from seahold.formats.text import clean_label, counted, listed, quoted


class CaseFile(Document):
    """With the tank table in place of its name, and the present fillings and `changes` applied."""

    def __init__(self, path: Path, changes: Sequence[str] = (), fillings: Path | None = None):
        super().__init__(path)
        self._rows: dict[Keys, tuple[Table, Row]] = {}
        self._set: set[Keys] = set()
        of_tanks = [change for change in changes if change.strip().startswith("tanks.")]
        for change in changes:
            if change not in of_tanks:
                self.assign(change)
        if isinstance(self.data.get("tanks"), str):
            table, self.data["tanks"] = read_tanks(self.beside(("tanks",)), self.notices)
            self._rows = {("tanks", index): (table, row) for index, row in enumerate(table.rows)}
        if fillings is None and isinstance(self.data.get("fillings"), str):
            fillings = self.beside(("fillings",))
        if fillings is not None:
            self._refill(fillings)
        for change in of_tanks:
            self._change_tank(change)

    def beside(self, keys: Keys) -> Path:
        """The file that is named at `keys`, from the case's folder."""
        name: Any = self.data
        for key in keys:
            name = name[key]
        return self.path.parent / str(name).replace("\\", "/")

    def error(self, cause: str, keys: Keys) -> InputError:
        origin = self._rows.get(keys[:3]) or self._rows.get(keys[:2])
        if origin is None or keys[:3] in self._set:
            return super().error(cause, keys)
        table, row = origin
        if len(keys) < 3:
            return InputError(cause, table.source, row.place)
        column = str(keys[2])
        return table.error(row, column[0] + "_min_m" if column[1:] == "_m" else column, cause)

    def _tanks(self) -> list[dict[str, Any]]:
        """Anything else that stands there is left for the schema to refuse."""
        tanks = self.data.get("tanks")
        return [t if isinstance(t, dict) else {} for t in tanks] if isinstance(tanks, list) else []

    def _refill(self, path: Path) -> None:
        table, fillings = read_fillings(path, self.notices)
        tanks = self._tanks()
        names = [str(tank.get("name")) for tank in tanks]
        left = dict(enumerate(names))
        for row, filling in zip(table.rows, fillings, strict=True):
            try:
                index = find_tank(filling.pop("name"), names)
            except ValueError as error:
                raise table.error(row, "name", str(error)) from None
            tanks[index].update(dict.fromkeys(AMOUNTS) | filling)
            self._rows |= {("tanks", index, key): (table, row) for key in filling}
            left.pop(index, None)
        if left:
            kept = f"{counted(len(left), 'tank')} kept the case's filling"
            self.notices.append(f"{path.name}: {kept}: {listed(list(left.values()))}.")

    def _change_tank(self, change: str) -> None:
        """A new amount replaces the old one, in whatever way that was given."""
        before = [dict(tank) for tank in self._tanks()]
        self.assign(change)
        for index, (old, tank) in enumerate(zip(before, self._tanks(), strict=True)):
            changed = {key for key in tank if key not in old or tank[key] != old[key]}
            self._set |= {("tanks", index, key) for key in changed}
            if changed.intersection(AMOUNTS):
                tank.update(dict.fromkeys(set(AMOUNTS) - changed))


def find_tank(name: str, names: Iterable[str]) -> int:
    """Letter case does not count. Raises ValueError."""
    known = [clean_label(each).casefold() for each in names]
    wanted = clean_label(name).casefold()
    if wanted not in known:
        hint = suggest(wanted, known)
        raise ValueError(f"there is no tank {quoted(name)}" + f". {hint}" * (len(hint) < 200))
    return known.index(wanted)
