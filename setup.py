"""The data files, in the places where ament and an installed seahold look for them."""

import sys
from pathlib import Path

from setuptools import setup

if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit("seahold needs Python 3.10 or newer")


def shared(*folders):
    for top in folders:
        for folder in sorted([Path(top), *Path(top).rglob("*")]):
            if folder.is_dir() and folder.name != "__pycache__":
                files = sorted(str(file) for file in folder.iterdir() if file.is_file())
                if files:
                    yield f"share/seahold/{folder.as_posix()}", files


setup(
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/seahold"]),
        ("share/seahold", ["package.xml"]),
        *shared("config", "launch", "worlds"),
    ]
)
