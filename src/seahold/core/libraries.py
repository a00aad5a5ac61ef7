"""The libraries that a boat's install leaves out."""

from __future__ import annotations

from seahold.core.errors import InputError

FOR_STUDIES = {
    "clarabel": "clarabel",
    "cvxpy": "cvxpy",
    "dask": "dask[distributed]",
    "distributed": "dask[distributed]",
    "highspy": "highspy",
    "jinja2": "jinja2",
    "matplotlib": "matplotlib",
    "scipy": "scipy",
    "trimesh": "trimesh",
}
"""What pip calls each, by the name that is imported."""


def missing_library(error: ModuleNotFoundError) -> InputError | None:
    """What to tell the user, if the module is one of those."""
    package = FOR_STUDIES.get((error.name or "").partition(".")[0])
    if package is None:
        return None
    return InputError(
        f"this needs {package}, which a boat's install leaves out. Run `pip install '{package}'`, "
        "or `pip install .` in seahold's folder to get everything"
    )
