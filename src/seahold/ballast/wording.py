"""Figures as an operator reads them."""

from __future__ import annotations


def number(value: float | None, decimals: int | None = None) -> str:
    """Without `decimals`, four figures or else all of the whole part."""
    if value is None:
        return "–"
    if decimals is None:
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"
