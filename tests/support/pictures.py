"""Reading what sh-plot drew."""
import base64
import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from support import stream

SVG = "{http://www.w3.org/2000/svg}"


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA")).astype(int)


def redness(image):
    return image[..., 0] - image[..., 2]


class Drawing:
    """An SVG, which must be well-formed."""

    def __init__(self, data):
        self.root = ElementTree.fromstring(data)
        self.texts = [element.text or "" for element in self.all("text")]
        self.notes = [element.text for element in self.all("title")]
        self.text = "\n".join(self.texts)

    def all(self, tag):
        return list(self.root.iter(SVG + tag))

    @property
    def images(self):
        links = [image.get("{http://www.w3.org/1999/xlink}href") for image in self.all("image")]
        return [pixels(base64.b64decode(link.partition(",")[2], validate=True)) for link in links]

    def numbers(self, tag, *attributes):
        return np.array([[float(element.get(name)) for name in attributes]
                         for element in self.all(tag)])

    def lines(self, width):
        """The points of each polyline of that stroke width."""
        return [np.array([point.split(",") for point in line.get("points").split()], float)
                for line in self.all("polyline") if float(line.get("stroke-width")) == width]


def draw(sh, options="", **run):
    return Drawing(sh(f"sh-plot --format svg --zoom 0.5 {options}", **run).bytes)


def mesh_record(name, mesh, **parts):
    record = stream.make(name, points=mesh[0], faces=mesh[1], **parts)
    record.domains = {key: "vertex" for key in parts}
    return record


def draw_mesh(sh, mesh, options="", **parts):
    return draw(sh, options, input=stream.write([mesh_record("shape", mesh, **parts)]))


def extent(mask):
    return [np.ptp(np.nonzero(mask.any(axis))[0]) + 1 for axis in (0, 1)]
