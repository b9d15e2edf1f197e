"""shinv's commands and streams from Python. The manual is `man shinv-python`."""
from typing import TYPE_CHECKING

from .errors import CommandError, Error, ShinvWarning, StreamError, UsageError
from .pipes import describe, run
from .reader import read
from .record import Fields, Record
from .version import VERSION
from .writer import write

__version__ = VERSION
__all__ = ["CommandError", "Error", "Fields", "Record", "ShinvWarning", "StreamError",
           "UsageError", "describe", "read", "run", "write"]

if TYPE_CHECKING:
    from .features import Features as Features  # noqa: F401
else:
    def __getattr__(name: str) -> type:
        """scikit-learn is optional, and slow to import."""
        if name != "Features":
            raise AttributeError(f"module 'shinv' has no attribute {name!r}")
        from . import features
        return features.Features
