import runpy
from pathlib import Path

import pytest

CHECK = runpy.run_path(str(Path(__file__).parents[1] / "requirements" / "check_platform.py"))


@pytest.mark.parametrize(
    ("machine", "cause"),
    [
        (((3, 15), "Linux", "x86_64", (2, 36)), "Python 3.11 to 3.14"),
        (((3, 9), "Darwin", "arm64", (15, 1)), "this is 3.9"),
        (((3, 14), "Darwin", "x86_64", (15, 1)), "Python 3.11 to 3.13"),
        (((3, 12), "Darwin", "arm64", (13, 6)), "macOS 14"),
        (((3, 12), "Linux", "x86_64", ()), "glibc 2.28"),
        (((3, 12), "Linux", "armv7l", (2, 36)), "armv7l"),
    ],
)
def test_an_unsupported_platform_is_explained(machine, cause):
    assert cause in CHECK["obstacle"](CHECK["Machine"](*machine))


def test_supported_platforms_pass():
    assert CHECK["obstacle"](CHECK["this_machine"]()) is None
    assert CHECK["obstacle"](CHECK["Machine"]((3, 14), "Windows", "AMD64", ())) is None
