"""What all commands have in common."""
import json
import os
import pty
import subprocess

import pytest

from support import cohorts, shapes, stream
from support.shell import ROOT

COMMANDS = sorted(path.stem for path in ROOT.glob("cmd/*.c"))
RUNNABLE = [f"{name} mean" if name == "sh-stats" else name for name in COMMANDS]
COEFFICIENTS = ROOT / "formats/samples/valid/coefficients-text.shs"


@pytest.mark.parametrize("command", RUNNABLE)
def test_exit_statuses(sh, command):
    name = command.split()[0]
    assert sh(f"{name} --help").out.startswith(f"Usage: {name} ")
    assert sh(f"{name} --version").out.startswith(f"{name} (shinv) ")
    assert "unknown option --nonsense" in sh(f"{command} --nonsense", status=2).err
    assert "absent.off" in sh(f"{command} absent.off", status=1).err
    assert "empty" in sh(command, status=3).err
    assert "cut off" in sh(command, COEFFICIENTS.read_bytes()[:-20], status=3).err
    assert "cannot write" in sh(f"{name} --help > /dev/full", status=3).err


@pytest.mark.parametrize("arguments, message", [
    ("-L 129", "a whole number from 0 to 128"), ("-L 2.5", "whole number"), ("-L", "needs a value"),
    ("--quadrature edge", "one of face|vertex"), ("--keep=1", "takes no value"),
    ("--text --binary", "exclude"), ("--name a x y", "one input"), ("-j 0", "from 1")])
def test_wrong_usage_says_what_is_right(sh, arguments, message):
    assert message in sh(f"sh-coef {arguments}", status=2).err


def test_a_failed_write_is_reported(sh):
    assert "No space left" in sh(f"sh-invariants {COEFFICIENTS} > /dev/full", status=3).err


def test_threads_change_no_byte(sh):
    for seed in range(1, 8):
        sh.write(f"{seed}.off",
                 shapes.generated("surface.awk", level=seed % 3, seed=seed, noise=0.1))
    outputs = {sh(f"sh-confmap --edge 0.3 -j {j} ?.off | sh-center -j {j} | "
                  f"sh-equiarea -L 6 -j {j} | "
                  f"sh-coef --keep -j {j}").bytes for j in (1, 3)}
    assert len(outputs) == 1
    assert [record.name for record in stream.read(outputs.pop())] == list("1234567")


@pytest.mark.parametrize("name, cell", [
    ("=1+1", "'=1+1"), ("a\tb\nc\\", "a\\tb\\nc\\\\"), ('"so" é', '"so" é')])
def test_a_name_stays_text(sh, name, cell):
    command = f'sh-invariants --set power --wide --name "$NAME" {COEFFICIENTS}'
    assert sh(command, env={"NAME": name}).rows[0]["name"] == cell
    assert json.loads(sh(f"{command} --json", env={"NAME": name}).out)["name"] == name


def test_a_wide_table_has_every_column_of_every_shape(sh):
    (full,) = stream.read(COEFFICIENTS.read_bytes())
    short = stream.make("short", radial=full["radial"][:4], **{"column.status": "-1.5"})
    data = stream.write([stream.make("lost", error="elsewhere: why"), short, full])
    lost, low, high = sh("sh-invariants --set power --wide", data, status=1).rows
    assert (lost["status"], lost["error"], lost["power_1"]) == ("failed", "elsewhere: why", "")
    assert (low["user_status"], low["power_3"], high["user_status"]) == ("-1.5", "", "")
    assert low["power_1"] == high["power_1"] != "" and float(high["power_3"]) > 0


@pytest.mark.parametrize("options, status", [([], 0), (["--binary"], 2)])
def test_a_terminal_gets_no_binary_data(build, options, status):
    ours, theirs = pty.openpty()
    mesh = ROOT / "formats/samples/valid/mesh-binary.shs"
    done = subprocess.run([build / "bin/sh-cat", *options, mesh], stdout=theirs, stderr=theirs)
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == status and shown.isascii() and b"\0" not in shown


@pytest.mark.heavy
def test_a_tight_memory_limit_is_an_error_and_not_a_hang(sh):
    """OpenBLAS's work space does not fit, and the map needs none."""
    tight, mesh = "ulimit -v 150000; timeout 60", shapes.to_off(shapes.paper(2))
    assert sh(f"{tight} sh-confmap -j 1", mesh).bytes == sh("sh-confmap", mesh).bytes
    result = sh(f"{tight} sh-stats pca -j 1", stream.write(cohorts.cohort(4)), status=1)
    assert "out of memory" in result.err
