"""The tests, benchmarks and fuzz seeds use the checkout's Python package, not an installed one."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "lib/python"))
