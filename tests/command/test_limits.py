"""Workers under a job's limits, and messages that repeat."""
import re

import pytest

from support import shapes, stream
from support.shell import FULL


@pytest.mark.heavy
def test_a_limit_on_the_address_space_loses_no_shape(sh):
    for seed in range(24):
        sh.write(f"{seed:02}.off", shapes.generated("surface.awk", level=3, seed=seed, noise=0.02))
    pipe = "sh-confmap -j 8 ??.off | sh-center -j 8 | sh-coef -j 8 | sh-invariants -j 8 --wide"
    free = sh(pipe)
    assert [row["status"] for row in free.rows] == ["ok"] * 24
    for _ in range(50 if FULL else 3):
        limited = sh(f"ulimit -v 1000000; timeout 120 bash -o pipefail -c '{pipe}'")
        assert limited.bytes == free.bytes
    assert re.search(r"sh-confmap: note: using \d threads?.*ulimit -v", limited.err)


@pytest.mark.heavy
@pytest.mark.parametrize("command, tightest_status", [
    ("sh-confmap -j 4 0.off 1.off", 0), ("sh-stats pca aligned.shs", 1)])
def test_any_limit_ends_in_a_result_or_an_error(sh, command, tightest_status):
    for seed in range(4):
        sh.write(f"{seed}.off", shapes.generated("surface.awk", level=2, seed=seed, noise=0.02))
    sh("sh-confmap --edge 0.3 ?.off | sh-center | sh-coef -L 2 | sh-align > aligned.shs")
    results = [sh(f"ulimit -v {limit}000; timeout 60 {command}", status=None)
               for limit in range(150, 1000, 45)]
    assert results[0].status == tightest_status and results[-1].status == 0
    assert all(result.status == 0 or "out of memory" in result.err for result in results)


def unsure_shapes(count):
    return stream.write([
        stream.make(f"cell:{i}", radial=[2.0, .1, .2, .3, .3, .1, .2, .5, .1], handedness="unknown")
        for i in range(count)])


def test_a_message_that_repeats_is_counted(sh):
    lines = sh("sh-invariants --set core", unsure_shapes(300)).err.splitlines()
    assert len(lines) == 6 and "cell:4: note" in lines[4] and "295 more" in lines[5]
    assert all("mirror image" in line for line in lines)
    assert "more" not in sh("sh-invariants --set core", unsure_shapes(5)).err


def test_a_rare_error_is_not_buried_by_a_common_one(sh):
    sh.write("empty.off", "")
    result = sh("sh-cat --list $(seq -f 'lost%g.off' 40) empty.off", status=1)
    assert len(result.rows) == 41
    assert "35 more" in result.err and "empty: the file is empty" in result.err
    assert len(result.err.splitlines()) < 10


def test_quiet_prints_errors_only(sh):
    loud = sh("sh-invariants --set core", unsure_shapes(9))
    quiet = sh("sh-invariants --set core --quiet", unsure_shapes(9))
    assert loud.err and not quiet.err and quiet.bytes == loud.bytes
    assert "lost.off" in sh("sh-invariants --quiet lost.off", status=1).err
