"""Say why the locked packages cannot be installed here, before pip fails obscurely."""

from __future__ import annotations

import platform
import sys
from typing import NamedTuple

_OLDEST_PYTHON, _NEWEST_PYTHON, _NEWEST_ON_INTEL_MAC = (3, 11), (3, 14), (3, 13)
_OLDEST_SYSTEMS = {"Darwin": ("macOS", (14,)), "Linux": ("glibc", (2, 28))}
_PROCESSORS = {"x86_64", "amd64", "arm64", "aarch64"}


class Machine(NamedTuple):
    python: tuple[int, ...]
    system: str
    processor: str
    release: tuple[int, ...]
    """Of macOS, or of glibc on Linux."""


def obstacle(machine: Machine) -> str | None:
    intel_mac = (machine.system, machine.processor) == ("Darwin", "x86_64")
    newest = _NEWEST_ON_INTEL_MAC if intel_mac else _NEWEST_PYTHON
    if not _OLDEST_PYTHON <= machine.python <= newest:
        return (
            f"needs Python {_dotted(_OLDEST_PYTHON)} to {_dotted(newest)} here, and this is "
            f"{_dotted(machine.python)}. Try: make serve PYTHON=python{_dotted(newest)}"
        )
    if machine.processor.lower() not in _PROCESSORS:
        return f"needs an x86-64 or ARM64 processor, and this is {machine.processor}."
    name, oldest = _OLDEST_SYSTEMS.get(machine.system, ("", ()))
    if machine.release < oldest:
        return f"needs {name} {_dotted(oldest)} or later. Try: docker compose up --build"
    return None


def this_machine() -> Machine:
    library, version = platform.libc_ver()
    release = platform.mac_ver()[0] or (version if library == "glibc" else "")
    numbers = tuple(int(part) for part in release.split(".") if part.isdigit())
    return Machine(sys.version_info[:2], platform.system(), platform.machine(), numbers)


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


if __name__ == "__main__":
    found = obstacle(this_machine())
    sys.exit(found and f"phrasebreak {found}")
