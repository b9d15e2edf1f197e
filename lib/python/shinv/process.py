"""Runs commands joined by pipes. One loop feeds and drains them all, so none can wait for ever."""
from __future__ import annotations

import errno
import functools
import os
import re
import selectors
import shutil
import signal
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO, Any

from .errors import CommandError, StreamError, UsageError
from .version import VERSION

SHAPE_FAILED, USAGE, BROKEN = 1, 2, 3  # exit statuses


@dataclass
class Call:
    """A command and its arguments. `piped` has the options whose file is fed from Python."""
    command: str
    arguments: list[str]
    piped: dict[str, Iterable[bytes]] = field(default_factory=dict)


def locate(command: str) -> str:
    path = shutil.which(command)
    if not path and shutil.which("sh-cat"):
        locate("sh-cat")  # an older shinv lacks some commands
        raise CommandError(f"shinv has no command {command} on the PATH: see `man 7 shinv`")
    if not path:
        raise CommandError(
            f"{command} is not on the PATH. This package only drives shinv's commands: install "
            'them (`make install`), or add their folder to os.environ["PATH"]')
    check_version(path, os.stat(path).st_mtime_ns)
    return path


@functools.cache
def check_version(path: str, _modified: int) -> None:
    done = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True)
    found = re.search(r"\(shinv\) ((\d+\.\d+)\S*)", done.stdout.decode(errors="replace"))
    if not found:
        raise CommandError(f"{path} does not answer --version as a command of shinv does. "
                           f"{done.stderr.decode(errors='replace')}".strip())
    if not VERSION.startswith(found[2] + "."):
        raise CommandError(f"{path} is of shinv {found[1]}, but this package is of {VERSION}: "
                           "install both from one release")


class Pipe:
    """The running commands, and our ends of their pipes. `cleanup` kills and closes them."""

    def __init__(self, cleanup: ExitStack) -> None:
        self.cleanup = cleanup
        self.selector = cleanup.enter_context(selectors.DefaultSelector())
        self.stderr: dict[subprocess.Popen[bytes], bytearray] = {}

    def feed(self, chunks: Iterable[bytes]) -> IO[bytes]:
        """The file from which a command can read the chunks."""
        theirs, ours = os.pipe()
        os.set_blocking(ours, False)
        file = self.cleanup.enter_context(open(ours, "wb", buffering=0))
        self.selector.register(file, selectors.EVENT_WRITE, self.send(file, chunks))
        return self.cleanup.enter_context(open(theirs, "rb", buffering=0))

    def send(self, file: IO[bytes], chunks: Iterable[bytes]) -> Iterator[bool]:
        for chunk in chunks:
            rest = memoryview(chunk)
            while rest:
                try:
                    rest = rest[file.write(rest) or 0:]
                except BrokenPipeError:  # the command's status will say why
                    return
                yield True

    def receive(self, file: IO[bytes], received: bytearray) -> Iterator[bool]:
        while part := file.read(1 << 20):
            received += part
            yield True

    def watch(self, process: subprocess.Popen[bytes]) -> Iterator[bool]:
        assert process.stderr
        yield from self.receive(process.stderr, self.stderr[process])
        # The stages before it may have hours of work to do before they notice.
        if process.wait() == USAGE:
            raise UsageError(self.said_by(process))

    def start(self, path: str, call: Call, stdin: IO[bytes]) -> IO[bytes]:
        """Returns the command's output."""
        files = {option: self.feed(chunks) for option, chunks in call.piped.items()}
        named = [f"--{option}=/dev/fd/{file.fileno()}" for option, file in files.items()]
        try:
            process = self.cleanup.enter_context(subprocess.Popen(
                [path, *named, *call.arguments], bufsize=0, stdin=stdin, stdout=subprocess.PIPE,
                stderr=subprocess.PIPE, pass_fds=[file.fileno() for file in files.values()]))
        except OSError as error:
            if error.errno != errno.E2BIG:
                raise
            raise UsageError("these are too many files for a command line: list them in the "
                             "column `path` of a DataFrame") from None
        self.cleanup.callback(end, process)
        for file in stdin, *files.values():
            file.close()  # or a writer would not learn that the command has gone
        assert process.stdout and process.stderr
        self.stderr[process] = bytearray()
        self.selector.register(process.stderr, selectors.EVENT_READ, self.watch(process))
        return process.stdout

    def drain(self, stdout: IO[bytes]) -> bytes:
        output = bytearray()
        self.selector.register(stdout, selectors.EVENT_READ, self.receive(stdout, output))
        while self.selector.get_map():
            for ready, _ in self.selector.select():
                if not next(ready.data, False):
                    file: Any = self.selector.unregister(ready.fileobj).fileobj
                    file.close()
        return bytes(output)

    def said_by(self, process: subprocess.Popen[bytes]) -> str:
        return self.stderr[process].decode(errors="backslashreplace").strip()

    def check_statuses(self, calls: Sequence[Call]) -> None:
        """The first failure is the cause of those after it; a closed pipe is never the cause."""
        for call, process in zip(calls, self.stderr):
            status, said = process.returncode, self.said_by(process)
            if status == BROKEN:
                raise StreamError(said)
            if status not in (0, SHAPE_FAILED, -signal.SIGPIPE):
                how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
                raise CommandError(f"{call.command} did not finish: {how}\n{said}".strip())


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


def execute(calls: Sequence[Call], chunks: Iterable[bytes]) -> tuple[bytes, list[str]]:
    """What the last command prints when the first is fed the chunks, and all their messages."""
    paths = [locate(call.command) for call in calls]
    with ExitStack() as cleanup:
        pipe = Pipe(cleanup)
        source = pipe.feed(chunks)
        for path, call in zip(paths, calls):
            source = pipe.start(path, call, source)
        output = pipe.drain(source)
    pipe.check_statuses(calls)
    return output, [line for each in pipe.stderr for line in pipe.said_by(each).split("\n") if line]
