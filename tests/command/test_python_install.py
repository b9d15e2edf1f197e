"""The package as users get it, and its examples. NumPy and the others come from the system."""
import shutil
import sys

import numpy as np
import pytest

import shinv
from support.shell import ROOT

pytestmark = pytest.mark.heavy

OFFLINE = "-q --no-build-isolation --no-index --no-cache-dir --disable-pip-version-check"
ALONE = {"PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"}


def install(sh, source):
    sh(f'"{sys.executable}" -m venv --system-site-packages --without-pip env && '
       f"env/bin/python -m pip install {OFFLINE} {source} && rm -rf source", env=ALONE)
    (package,) = sh.folder.glob("env/lib/*/site-packages/shinv")
    assert (package / "py.typed").exists()
    assert package.with_name(f"shinv-{shinv.__version__}.dist-info").exists()


@pytest.fixture(autouse=True)
def source(sh):
    """A copy, since pip builds where the source lies."""
    shutil.copytree(ROOT / "lib/python", sh.folder / "source/lib/python",
                    ignore=shutil.ignore_patterns("build", "*.egg-info", "__pycache__"))
    shutil.copytree(ROOT / "examples/python", sh.folder, dirs_exist_ok=True)


def test_from_a_wheel_the_table_joins_regionprops(sh):
    sh(f'"{sys.executable}" -m pip wheel {OFFLINE} --no-deps source/lib/python')
    install(sh, "shinv-*-py3-none-any.whl")
    result = sh("env/bin/python -W error::UserWarning regionprops.py", env=ALONE)
    rows = [line.split()[1:] for line in result.out.splitlines()[1:]]
    assert [row[:2] for row in rows] == [["1", "ok"], ["2", "ok"], ["3", "ok"]]
    volume, longest, shortest, intensity = np.array([row[2:] for row in rows], float).T
    assert volume == pytest.approx(4 / 3 * np.pi * np.array([63, 60, 41.25]), rel=0.04)
    assert [*longest, *shortest] == pytest.approx([9, 10, 11, 7, 6, 5], rel=0.04)
    assert intensity == pytest.approx([100, 200, 300], abs=1)


def test_from_a_git_url_the_classifier_learns(sh):
    sh("cd source && git init -q && git add . && "
       "git -c user.name=test -c user.email=test@example.invalid commit -qm test")
    install(sh, '"git+file://$PWD/source#subdirectory=lib/python"')
    assert float(sh("env/bin/python classifier.py", env=ALONE).out.split()[-1]) >= 0.85
