"""Runs every case of the C programs in the folders beside this file."""
import subprocess

import pytest

from support.shell import BUILD, ROOT

SKIPPED = 77


def cases():
    for source in sorted(ROOT.glob("tests/unit/*/*.c")):
        program = f"{source.parent.name}/{source.stem}"
        names = subprocess.check_output([BUILD / "unit" / program], text=True).split()
        yield from (f"{program} {name}" for name in names)


@pytest.mark.parametrize("case", cases())
def test_unit(sh, build, case):
    result = sh(f'cd "$ROOT" && "{build}"/unit/{case}', status=None)
    if result.status == SKIPPED:
        pytest.skip("there is no ../shared")
    assert result.status == 0, result.err
