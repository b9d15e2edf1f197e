"""A stage of a pipe as Python spells it, and as a command line."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Union

import numpy as np
import pandas as pd

from . import inputs, table, writer
from .errors import UsageError
from .process import Call
from .record import Record

Spelled = Union[str, Sequence[Union[str, Mapping[str, Any]]]]

REPEATED_OPTIONS = {"select", "exclude", "where"}


@dataclass
class Stage:
    """`options` has the command's own names, without dashes in front, and none that is off."""
    command: str
    verbs: list[str]
    options: dict[str, Any]

    @classmethod
    def parse(cls, spelled: Spelled) -> Stage:
        """From "coef", ("coef", {"L": 12}), "stats pca" or ("stats", "pca", {...})."""
        parts: list[Any] = list(spelled) if isinstance(spelled, (tuple, list)) else [spelled]
        options = parts.pop() if parts and isinstance(parts[-1], Mapping) else {}
        words = " ".join(map(str, parts))
        if not re.fullmatch(r"(sh-)?[a-z]+( [a-z]+)?", words):
            raise UsageError('a stage is a command\'s name, with any options in a dict, as in '
                             f'"center" or ("coef", {{"L": 12}}), not {spelled!r}')
        command, *verbs = words.removeprefix("sh-").split()
        return cls(command, verbs, normalize(options))

    def prints_table(self) -> bool:
        given = self.options.keys()
        if given & {"o", "output", "show-pipe", "help", "version"}:
            return False
        if self.command == "cat":
            return bool(given & {"list", "formats"}) or self.options.get("to") == "coef"
        if self.command == "stats":
            return self.verbs not in (["mean"], ["join"])
        return self.command in ("describe", "diag", "invariants", "orbitdist") or "table" in given

    def call(self, paths: Sequence[str] = (), last: bool = True) -> Call:
        call = Call(f"sh-{self.command}", [])
        for name, value in self.options.items():
            add_option(call, name, value)
        if last and self.prints_table():
            call.arguments.append("--json")  # which alone tells text from numbers
        call.arguments += ["--", *self.verbs, *paths]
        return call


def normalize(options: Mapping[str, Any]) -> dict[str, Any]:
    """min_voxels is min-voxels, and from_ is from."""
    plain = {name.strip("-_").replace("_", "-"): bool(value) if isinstance(value, np.bool_)
             else value for name, value in options.items()}
    return {name: value for name, value in plain.items() if not (value is None or value is False)}


def spell(value: object) -> str:
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def add_signal(call: Call, name: str, source: Any) -> None:
    """From a path, an image, a value for each vertex, or None if the shapes have it already."""
    if source is None or inputs.is_path(source):
        call.arguments.append(f"--signal={name}" + ("" if source is None else f"={spell(source)}"))
        return
    values = np.asarray(source)
    if values.dtype.kind not in "biuf" or values.ndim in (0, 2):
        raise UsageError(f"the signal {name} is a path, an image in z, y, x order, or a number "
                         f"for each vertex, not {values.shape} of {values.dtype}")
    if isinstance(source, np.ma.MaskedArray):
        values = np.where(source.mask, np.nan, values)
    call.piped[f"signal={name}"] = (inputs.encode_npy(values) if values.ndim > 1 else
                                    (b"%r\n" % number for number in values.astype(float).tolist()))


def add_option(call: Call, name: str, value: Any) -> None:
    if name == "signal" and isinstance(value, Mapping):
        for signal, source in value.items():
            add_signal(call, signal, source)
        return
    if isinstance(value, pd.DataFrame):
        call.piped[name] = [table.encode(value)]
        return
    several = isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))
    values = list(value) if several else [value]
    if values and isinstance(values[0], Record):
        call.piped[name] = writer.encode(values)
        return
    if name == "spacing" and values != values[::-1]:
        raise UsageError('a stage takes spacing as the command does, as the text "X,Y,Z"; only '
                         "describe and Features take numbers, in z, y, x order")
    texts = [spell(each) for each in values]
    # A signal is attached as NAME=FILE, once for each, and chosen in a list of names.
    if name not in REPEATED_OPTIONS and not (name == "signal" and "=" in "".join(texts)):
        texts = [",".join(texts)]
    for text in texts:
        if len(name) == 1:
            call.arguments += [f"-{name}", text]
        else:
            call.arguments.append(f"--{name}" if value is True else f"--{name}={text}")
