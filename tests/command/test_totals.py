"""The line that closes a run of the tests."""
import sys

import pytest

PASSES = "def test_passes(): pass\n"
FAILS = "def test_fails(): assert False\n"
SKIPS = "import pytest\ndef test_skips(): pytest.skip()\n"


@pytest.mark.heavy
@pytest.mark.parametrize("source, status, line", [
    (PASSES, 0, "1 passed, 0 failed"), (PASSES + FAILS + SKIPS, 1, "1 passed, 1 failed, 1 skipped")
], ids=["no skips", "one of each"])
def test_the_closing_line_counts_skips_if_there_are_any(sh, source, status, line):
    sh.write("test_sample.py", source)
    result = sh(f'cp "$ROOT"/tests/conftest.py . && PYTHONPATH="$ROOT"/tests "{sys.executable}" '
                "-m pytest", status=status)
    assert result.out.splitlines()[-1] == line
