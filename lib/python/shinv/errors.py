"""What the package raises, and warns of. A shape that fails is no error, but a row or a record."""


class Error(Exception):
    """The base of the package's exceptions."""


class UsageError(Error, ValueError):
    """A wrong option or argument: the commands' exit status 2."""


class StreamError(Error, ValueError):
    """A stream is broken or cut off, or cannot be written: the commands' exit status 3."""


class CommandError(Error, RuntimeError):
    """A command is missing, is of another version than this package, or was killed."""


class ShinvWarning(UserWarning):
    """What a command said on standard error while it went on."""
