"""Streams as bytes, through the Python package, which shares no code with the commands."""
import io

import shinv
from shinv import Fields, writer


class Record(shinv.Record):
    def all(self, key):
        return Fields(self.fields).all(key)


def make(name, **parts):
    """A record from fields (text) and arrays: make("a", map="conformal", radial=c)."""
    return Record(name, {k: v for k, v in parts.items() if isinstance(v, str)},
                  {k: v for k, v in parts.items() if not isinstance(v, str)})


def read(data):
    return [Record(**vars(record)) for record in shinv.read(io.BytesIO(data))]


def write(records):
    """Unchecked, so that a test can hand a command what it must refuse."""
    chunks = [chunk for record in records for chunk in writer.encode_unchecked(record)]
    return b"".join([writer.HEADER, *chunks, writer.TRAILER])
