"""Prints each benchmark beside its floor. A module rows_X.py defines rows(bench), which calls
bench.row; naming some X on the command line runs those alone."""
import importlib
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
shell = importlib.import_module("support.shell")


@dataclass
class Cost:
    cpu: float   # seconds, of every process started
    wall: float


class Bench(shell.Shell):
    """A Shell in a scratch folder, with clocks."""

    def cost(self, script: str, repeats: int = 5) -> Cost:
        """The least of several runs. Output is thrown away."""
        costs = []
        for _ in range(repeats):
            before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
            subprocess.run(["sh", "-c", script], cwd=self.folder, env=self.env, check=True,
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            costs.append((sum(after[:2]) - sum(before[:2]), time.perf_counter() - start))
        return Cost(*map(min, zip(*costs)))

    def peak_bytes(self, command: str) -> int:
        return 1024 * int(self(f"/usr/bin/time -f %M {command} >/dev/null").err.split()[-1])

    def tool(self, arguments: str) -> float:
        """The number that one of the C programs of this folder prints."""
        return float(self(f"{shell.BUILD}/bench/{arguments}").out)

    @cached_property
    def mflop_per_second(self) -> float:
        """Of OpenBLAS dgemm on one core."""
        return self.tool("dgemm_rate")

    def row(self, what: str, value: float, unit: str, target: str, floor: str) -> None:
        print(f"{what}\t{value:.3g}\t{unit}\t{target}\t{floor}", flush=True)


if __name__ == "__main__":
    found = sorted(path.stem[5:] for path in Path(__file__).parent.glob("rows_*.py"))
    print("benchmark\tmeasured\tunit\ttarget\tfloor", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(shell.BUILD, Path(folder))
        for name in sys.argv[1:] or found:
            importlib.import_module(f"rows_{name}").rows(bench)
