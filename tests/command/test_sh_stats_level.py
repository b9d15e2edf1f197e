"""Without an effect, the tests of a formula find one as often as they should.

SHINV_FULL=1 draws 400 cohorts for each case from the covariance of the shared hippocampi, and has
each aligned; with -s it prints the rates. Otherwise there are fewer, of smaller, aligned shapes.
"""
from functools import cache

import numpy as np
import pytest

from support import cohorts, stream
from support.shell import BUILD, FULL, ROOT, SHARED, Shell

pytestmark = pytest.mark.heavy

# Fewer cohorts leave more to chance.
COHORTS, DRAWS, LEVEL, LEAST = (400, 399, 3, 0.02) if FULL else (200, 99, 1, 0.01)
# The subjects of each group, how much more the first varies, the scans of each, and the term.
CASES = {"8 and 32, 2 x": ((8, 32), 2, 1, "group"), "scans: group": ((12, 12), 1, 3, "group")}
if FULL:
    CASES |= {"20 and 20": ((20, 20), 1, 1, "group"), "8 and 32, 1.5 x": ((8, 32), 1.5, 1, "group"),
              "scans: time": ((12, 12), 1, 3, "time"),
              "scans: group:time": ((12, 12), 1, 3, "group:time")}


@cache
def population():
    if not (FULL and SHARED.is_dir()):
        random = np.random.default_rng(0)
        return np.array([cohorts.shape(random, degree=2, model="radial") for _ in range(100)])
    result = Shell(BUILD, ROOT)('sh-mesh "$SHARED"/data/hippocampi/* | sh-confmap | sh-center |'
                                "sh-equiarea | sh-coef | sh-align --pose near")
    return np.array([record["coord"] for record in stream.read(result.bytes)])


def null_cohort(seed, sizes, spread, scans):
    random, shapes = np.random.default_rng(seed), population()

    def noise(count):
        return np.tensordot(random.normal(size=(count, len(shapes))) / np.sqrt(len(shapes) - 1),
                            shapes - shapes.mean(0), 1)
    group = np.repeat([0, 1], sizes)
    own = noise(len(group)) * np.where(group, 1, spread)[:, None, None]
    person, time = np.divmod(np.arange(len(group) * scans), scans)
    drawn = shapes.mean(0) + own[person] + (0.4 * noise(len(person)) if scans > 1 else 0)
    records = [cohorts.record(f"s{i:03}", c, group=group[person[i]], person=person[i], time=time[i])
               for i, c in enumerate(drawn)]
    return records if FULL else list(map(cohorts.marked, records))


@pytest.mark.parametrize("case", CASES)
def test_false_positives_are_near_five_percent(sh, case):
    sizes, spread, scans, term = CASES[case]
    formula = "group" if scans == 1 else "group*time --subject person"
    for seed in range(COHORTS):
        sh.write(f"{seed}.shs", stream.write(
            null_cohort([seed, list(CASES).index(case)], sizes, spread, scans)))
    rows = sh(f"set -ef; for seed in $(seq 0 {COHORTS - 1}); do sh-stats test -j 1 --formula "
              f"{formula} --term {term} --seed $seed --permutations {DRAWS} --level {LEVEL} "
              f"{'--pose near' if population().shape[2] == 3 else ''} --map $seed.map $seed.shs; "
              "done").rows
    least = {"whole": [float(row["p"]) for row in rows if row["test"] == term]}
    maps = [stream.read((sh.folder / f"{seed}.map").read_bytes())[0] for seed in range(COHORTS)]
    least |= {name: [found[name].min() for found in maps] for name in ("p", "p_tfce", "q")}
    rates = {name: np.mean(np.array(p) < 0.05) for name, p in least.items()}
    print(case, rates)
    assert len(least["whole"]) == COHORTS and rates.pop("q") <= 0.09
    assert all(LEAST <= rate <= 0.09 for rate in rates.values()), rates
