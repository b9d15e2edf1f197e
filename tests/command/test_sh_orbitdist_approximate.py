import numpy as np
import pytest

from support import harmonics, populations, stream

DEGREE = 3


def structure(count, seed=1, spread=0.02):
    """Variations of one lopsided ellipsoid."""
    mean = np.random.default_rng(0).normal(0, 0.05, ((DEGREE + 1) ** 2, 3))
    mean[1:4] += np.diag([0.5, 0.3, 1])
    coords = mean + np.random.default_rng(seed).normal(0, spread, (count, *mean.shape))
    coords[:, 0] = 0
    return coords


def write(sh, coords, path="in.shs", prefix="s"):
    records = populations.posed_at_random(coords, np.random.default_rng(2), prefix)
    sh.write(path, stream.write(records))
    return records


def both_ways(sh, options):
    rough = sh(f"sh-orbitdist {options} --approximate")
    assert rough.err == ""
    return rough.rows, sh(f"sh-orbitdist {options}").rows


@pytest.mark.parametrize("options", ["--model coord", "--model radial --scale f0",
                                     "--model coord --mirror --rotation"])
def test_it_finds_the_neighbours_and_prints_their_exact_rows(sh, options):
    write(sh, structure(150))
    write(sh, structure(20, seed=3), "few.shs", "q")
    rough, exact = both_ways(sh, f"{options} --nearest 3 --against in.shs few.shs")
    assert [row["a"] for row in rough] == [row["a"] for row in exact]
    assert sum(row in rough for row in exact) >= 0.98 * len(exact)


def test_either_hand_finds_the_mirrored_twin_once(sh):
    coords = structure(40)
    write(sh, [*coords, *map(harmonics.mirrored, coords)])
    rows = sh("sh-orbitdist --model coord --nearest 2 --either-hand --approximate in.shs").rows
    assert [(row["b"], row["mirrored"]) for row in rows[::2]] == [
        (f"s{(k + 40) % 80}", "1") for k in range(80)]
    assert all(first["b"] != second["b"] for first, second in zip(rows[::2], rows[1::2]))


def test_threads_change_nothing_and_no_shape_is_its_own_neighbour(sh):
    write(sh, structure(120))
    one, two = (sh(f"sh-orbitdist --model coord --nearest 2 --approximate -j {jobs} in.shs")
                for jobs in (1, 3))
    assert one.out == two.out and one.err == ""
    assert len(one.rows) == 240 and all(row["a"] != row["b"] for row in one.rows)


@pytest.mark.parametrize("factor", [1e-150, 1e150])
def test_size_does_not_matter(sh, factor):
    write(sh, factor * structure(70))
    assert populations.share_found(*both_ways(sh, "--model coord --nearest 1 in.shs")) > 0.98


def test_odd_members_still_get_every_row(sh):
    coords = structure(6)
    records = write(sh, [0 * coords[0], 1e40 * coords[1], coords[2], *coords[2:]])
    sh.write("in.shs", stream.write([stream.make("bad", error="no surface"), *records]))
    rough, exact = (sh(f"sh-orbitdist --model coord --nearest 9 {flag} in.shs", status=1)
                    for flag in ("--approximate", ""))
    assert len(exact.rows) == 7 * 6 and rough.out == exact.out


def test_copies_are_no_misses(sh):
    write(sh, structure(1).repeat(200, 0))
    result = sh("sh-orbitdist --model coord --nearest 5 --approximate in.shs")
    assert result.err == "" and max(float(row["distance"]) for row in result.rows) < 1e-12


def test_it_warns_of_shapes_with_no_common_pose(sh):
    write(sh, np.random.default_rng(1).normal(size=(600, 25, 3)), "noise.shs")
    sh.write("few.shs", stream.write(stream.read(sh("sh-cat noise.shs").bytes)[:130]))
    result = sh("sh-orbitdist --nearest 5 --approximate --against noise.shs few.shs")
    assert "warning: --approximate missed" in result.err


@pytest.mark.parametrize("options, cause", [("", "needs --nearest"),
                                            ("--nearest 1 --metric log", "leave out --metric")])
def test_usage(sh, options, cause):
    assert cause in sh(f"sh-orbitdist --approximate {options} in.shs", status=2).err


@pytest.mark.sanitized_only
def test_each_allocation_may_fail(sh):
    write(sh, structure(3))
    sh.fail_each_allocation("sh-orbitdist -j 1 --model coord --nearest 1 --approximate in.shs")
