"""A command that fails leaves the files that exist alone."""
import pytest

from support import shapes, stream

BAD = stream.write([stream.make("a", error="sh-confmap: 2 handles")])


@pytest.fixture
def kept(sh):
    points, faces = shapes.paper(1)
    records = [stream.make(name, points=points, faces=faces) for name in "ab"]
    sh.write("bad.shs", BAD)
    return sh.write("k.shs", stream.write(records))


@pytest.mark.parametrize("command", [
    "sh-cat --select typo k.shs -o k.shs", "sh-cat --select typo k.shs | sh-cat -o k.shs",
    "sh-cat typo.shs -o k.shs", "sh-cat --drop-failed typo.shs -o k.shs",
    "sh-cat --drop-failed bad.shs -o k.shs", "sh-cat --to coef k.shs -o k.shs",
    "sh-cat --list --select typo k.shs -o k.shs", "sh-cat --sphere typo.off k.shs -o k.shs",
    "cp k.shs new.shs; sh-cat typo.shs new.shs -o k.shs", "sh-cat --name k bad.shs -o %s.shs",
    "cp k.shs new.shs; printf 'path\\nnew.shs\\ntypo.shs\\n' | sh-cat --from - -o k.shs",
    "sh-plot --format svg typo.shs -o k.shs", "sh-plot --format png bad.shs -o k.shs",
    "sh-stats pca --modes k.shs bad.shs", "sh-stats test --map k.shs bad.shs"])
def test_a_failure_touches_nothing(sh, kept, command):
    before = kept.read_bytes()
    sh(command, status=1)
    assert kept.read_bytes() == before and not list(sh.folder.glob("*.part"))


@pytest.mark.parametrize("source", ["k.shs", "< k.shs"])
def test_a_change_in_place_that_one_shape_fails_loses_none(sh, kept, source):
    before = kept.read_bytes()
    sh("sh-cat --select a k.shs -o a.off")
    assert "left as it was" in sh(f"sh-cat --sphere %s.off {source} -o k.shs", status=1).err
    assert kept.read_bytes() == before


def test_failed_shapes_among_good_ones_are_part_of_a_whole_result(sh, kept):
    sh("sh-cat k.shs bad.shs -o k.shs", status=1)
    assert [row["status"] for row in sh("sh-cat --list k.shs", status=1).rows] == [
        "ok", "ok", "failed"]
    sh("sh-cat --drop-failed k.shs -o k.shs")
    assert len(stream.read(kept.read_bytes())) == 2


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_mode(sh, kept, mode):
    kept.chmod(mode)
    sh("ln -s k.shs link.shs; umask 027; sh-cat --select a k.shs -o link.shs")
    assert kept.stat().st_mode & 0o777 == mode and len(stream.read(kept.read_bytes())) == 1


def test_a_missing_folder_is_made(sh, kept):
    sh("sh-cat k.shs -o 'maps/new/%s.vtk'; sh-plot k.shs -o \"$PWD\"/figures/all.svg")
    assert sh("find maps figures -type f | sort").out.split() == [
        "figures/all.svg", "maps/new/a.vtk", "maps/new/b.vtk"]
    assert "Not a directory" in sh("sh-cat k.shs -o k.shs/x.shs", status=3).err


def test_plain_bytes_after_gzip_data_are_not_dropped_in_silence(sh, kept):
    assert "gzip" in sh("gzip < k.shs | cat - k.shs | sh-cat --list", status=3).err
