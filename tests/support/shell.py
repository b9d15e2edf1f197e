"""Running the commands through real pipes."""
import csv
import io
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BUILD = ROOT / os.environ.get("SHINV_BUILD", "build")
BUILDS = {"plain": BUILD, "sanitized": BUILD / "sanitized"}
FULL = os.environ.get("SHINV_FULL") == "1"
SANITIZER_STATUS = 99


@dataclass
class Result:
    status: int
    bytes: bytes
    err: str

    @property
    def out(self):
        return self.bytes.decode()

    @property
    def rows(self):
        """A TSV table, as a list of dicts of text."""
        return list(csv.DictReader(io.StringIO(self.out), delimiter="\t"))


class Shell:
    def __init__(self, build, folder):
        self.folder = folder
        options = f"exitcode={SANITIZER_STATUS}:allocator_may_return_null=1"
        self.env = os.environ | {
            "PATH": f"{build / 'bin'}:{os.environ['PATH']}", "ROOT": str(ROOT),
            "SHARED": str(SHARED), "ASAN_OPTIONS": options, "UBSAN_OPTIONS": options}

    def __call__(self, script, input=b"", status=0, env=None):
        """Runs bash with pipefail. status is the one expected, or None for any."""
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", script], cwd=self.folder, capture_output=True,
            input=input.encode() if isinstance(input, str) else input,
            env=self.env | (env or {}), timeout=7200 if FULL else 600)
        err = done.stderr.decode(errors="replace")
        assert "Sanitizer" not in err and "runtime error" not in err, err
        assert status in (None, done.returncode), f"{script}: status {done.returncode}\n{err}"
        return Result(done.returncode, done.stdout, err)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def fail_each_allocation(self, command):
        """Each failed allocation of one command must be reported, or change nothing.
        Needs the sanitized build."""
        expected = self(command)
        for number in range(1, 100000):
            result = self(command, status=None, env={"SHINV_FAIL_ALLOCATION": str(number)})
            if "[allocation refused]" not in result.err:
                assert number > 1
                return
            if result.status == 0:
                assert result.bytes == expected.bytes, f"allocation {number} changed the output"
            else:
                assert result.status in (1, 2, 3) and "out of memory" in result.err, (
                    number, result.status, result.err)
