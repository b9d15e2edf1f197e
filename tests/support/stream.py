"""An independent reader and writer of the stream, written from formats/shs.md."""
import io
import re
from dataclasses import dataclass, field

import numpy as np

TYPES = {"f64": "<f8", "i32": "<i4", "decimal": object}
DOMAINS = {"points": "vertex", "sphere": "vertex", "log_scale": "vertex", "faces": "face",
           "sample_sphere": "sample", "sample_points": "sample", "sample_weights": "sample"}


@dataclass
class Record:
    """record["key"] is an array, or the last value of a field."""
    name: str
    fields: list = field(default_factory=list)
    arrays: dict = field(default_factory=dict)
    domains: dict = field(default_factory=dict)

    def all(self, key):
        return [value for name, value in self.fields if name == key]

    def __getitem__(self, key):
        return self.arrays[key] if key in self.arrays else self.all(key)[-1]

    def __contains__(self, key):
        return key in self.arrays or bool(self.all(key))


def make(name, **parts):
    """A record from fields (text) and arrays: make("a", map="conformal", radial=c)."""
    return Record(name, [(k, v) for k, v in parts.items() if isinstance(v, str)],
                  {k: np.asarray(v) for k, v in parts.items() if not isinstance(v, str)})


def unescape(text):
    plain = re.sub(rb"\\x(..)", lambda match: bytes([int(match[1], 16)]), text)
    return plain.decode(errors="surrogateescape")


def escape(text, also=b""):
    return re.sub(b"[\\x00-\\x1f\\\\" + also + b"]", lambda match: b"\\x%02x" % match[0][0],
                  text.encode(errors="surrogateescape"))


def read(data):
    source, records, word = io.BytesIO(data), [], None
    while line := source.readline():
        word, _, rest = line.rstrip(b"\n").partition(b" ")
        if word == b"shape":
            records.append(Record(unescape(rest)))
        elif word == b"array":
            name, domain, kind, rows, columns, encoding = rest.decode().split()
            shape, dtype = (int(rows), int(columns)), np.dtype(TYPES[kind])
            if encoding == "binary":
                values = np.frombuffer(source.read(shape[0] * shape[1] * dtype.itemsize), dtype)
                assert source.read(1) == b"\n"
            else:
                words = [source.readline().decode().split() for _ in range(shape[0])]
                values = np.array(words, dtype)
            records[-1].arrays[name] = values.reshape(shape).copy()
            records[-1].domains[name] = domain
        elif word not in (b"shinv-stream", b"end", b"end-stream"):
            records[-1].fields.append((unescape(word), unescape(rest)))
    assert word == b"end-stream"
    return records


def write(records):
    out = [b"shinv-stream 1\n"]
    for record in records:
        out.append(b"shape %s\n" % escape(record.name))
        out += [b"%s %s\n" % (escape(key, b" "), escape(value)) for key, value in record.fields]
        for name, values in record.arrays.items():
            values = values.reshape(len(values), -1)
            kind = "i32" if values.dtype.kind in "iu" else "f64"
            domain = record.domains.get(name) or DOMAINS.get(name, "record")
            rows, columns = values.shape
            out += [f"array {name} {domain} {kind} {rows} {columns} binary\n".encode(),
                    values.astype(TYPES[kind]).tobytes(), b"\n"]
        out.append(b"end\n")
    return b"".join(out) + b"end-stream\n"
