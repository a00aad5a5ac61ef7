"""Picks one of several instruments that say the same thing, as two never quite agree."""

from __future__ import annotations

_PATIENCE = 20  # Others' sentences to pass over before the chosen one counts as gone.


class Choice:
    """The best that is talking, and among equals the first. A lower rank is better."""

    def __init__(self) -> None:
        self._rank, self._address, self._passed_over = 0, "", _PATIENCE

    def takes(self, address: str, rank: int = 0) -> bool:
        is_other = address != self._address and rank >= self._rank
        if is_other and self._passed_over < _PATIENCE:
            self._passed_over += 1
            return False
        self._rank, self._address, self._passed_over = rank, address, 0
        return True


class Verdicts:
    """What one kind of sentence said of its instrument, which holds for a few of its others."""

    def __init__(self, uses: int) -> None:
        self._uses = uses
        self._given: dict[str, tuple[float, int]] = {}

    def give(self, address: str, verdict: float) -> None:
        self._given[_instrument(address)] = verdict, self._uses

    def use(self, address: str) -> float:
        """0 if there is none."""
        verdict, uses = self._given.pop(_instrument(address), (0.0, 0))
        if uses > 1:
            self._given[_instrument(address)] = verdict, uses - 1
        return verdict


def _instrument(address: str) -> str:
    """A GNSS receiver changes between GP, GN, GL and the like with the satellites that it uses."""
    return "G" if address.startswith("G") else address[:2]
