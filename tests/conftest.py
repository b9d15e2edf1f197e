"""Runs each test against the plain and the sanitized build, and ends on the totals."""
import locale
import os

import pytest

from support.shell import BUILDS, SHARED, Shell


def pytest_generate_tests(metafunc):
    if "build" in metafunc.fixturenames:
        names = os.environ.get("SHINV_BUILDS", "plain sanitized").split()
        if metafunc.definition.get_closest_marker("heavy"):
            names = [name for name in names if name == "plain"]
        if metafunc.definition.get_closest_marker("sanitized_only"):
            names = [name for name in names if name == "sanitized"]
        metafunc.parametrize("build", [BUILDS[name] for name in names], ids=names)


@pytest.fixture(autouse=True)
def utf8():
    """VTK leaves the process in an ASCII locale."""
    locale.setlocale(locale.LC_CTYPE, "C.UTF-8")


@pytest.fixture
def sh(build, tmp_path):
    """Runs pipes in an empty folder, with the commands of one build on the PATH."""
    return Shell(build, tmp_path)


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("there is no ../shared")
    return SHARED


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (
            len(reporter.stats.get(kind, [])) for kind in ("passed", "failed", "error", "skipped"))
        print(f"{passed} passed, {failed + errors} failed"
              + (f", {skipped} skipped" if skipped else ""))
