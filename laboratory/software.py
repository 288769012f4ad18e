"""The software that computes results. This module needs no Django."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

import metrology

NUMERICAL_LIBRARIES = ("numpy", "scipy", "gsw", "GTC", "pydantic")


def metrology_sha256() -> str:
    """The hash of the list that `sha256sum` prints for the package's sources, so that a shell can repeat it."""
    folder = Path(metrology.__file__).parent
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py"))
    listing = ""
    for name in names:
        sha256 = hashlib.sha256((folder / name).read_bytes()).hexdigest()
        listing += f"{sha256}  ./{name}\n"
    return hashlib.sha256(listing.encode()).hexdigest()


@cache
def _versions() -> dict[str, str]:
    by_name = {"seawater-rm": version("seawater-rm"), "Python": platform.python_version()}
    for name in NUMERICAL_LIBRARIES:
        by_name[name] = version(name)
    by_name["system"] = f"{platform.system()} {platform.machine()}"
    by_name["metrology_sha256"] = metrology_sha256()
    return by_name


def versions() -> dict[str, str]:
    """The versions of the product, Python and the numerical libraries; the system; and the hash of `metrology`."""
    return dict(_versions())


def described(software: dict[str, str]) -> str:
    """The result of `versions` in one line, without the hash."""
    return ", ".join(f"{name} {text}" for name, text in software.items() if name != "metrology_sha256")
