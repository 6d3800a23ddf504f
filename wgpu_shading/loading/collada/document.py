"""A COLLADA file's elements, and the references between them."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from ...scene.values import Array
from ..builder import SceneBuilder
from ..problems import BadModel
from ..tables import parse_numbers
from ..xml_tree import parse_xml

_NUMERIC = re.compile(r"float\w*|color|\w*matrix|translate|rotate(UV)?|scale|lookat|(repeat|offset)[UV]")
# A comma that cannot be a decimal one: it lacks a digit on either side, or is a number's second.
_SEPARATOR = re.compile(r"(?<!\d),|,(?!\d)|,\S*,")


class Document:
    def __init__(self, data: bytes, builder: SceneBuilder) -> None:
        self.root = parse_xml(data)
        if self.root.tag != "COLLADA":
            raise BadModel(f"not a COLLADA file: its root element is <{self.root.tag}>")
        for element in self.root.iter():
            text = element.text or ""
            if (
                "," in text
                and _NUMERIC.fullmatch(element.tag)
                and "." not in text
                and not _SEPARATOR.search(text)
            ):
                element.text = text.replace(",", ".")
                builder.warn("its decimal commas are read as points")
        # Exporters often give one id to elements of different kinds.
        self._by_id = {(e.tag, e.attrib["id"]): e for e in self.root.iter() if "id" in e.attrib}

    def find(self, tag: str, url: str) -> Element | None:
        return self._by_id.get((tag, url.strip().removeprefix("#")))

    def resolve(self, tag: str, url: str) -> Element:
        if (element := self.find(tag, url)) is None:
            raise BadModel(f"it refers to the <{tag}> {url!r}, which it does not have")
        return element


def floats(element: Element, *lengths: int) -> Array:
    """An element's text as numbers, of which there must be one of `lengths` if any is given."""
    numbers = parse_numbers((element.text or "").encode())
    if lengths and len(numbers) not in lengths:
        raise BadModel(f"a <{element.tag}> has {len(numbers)} numbers instead of {lengths[0]}")
    return numbers


def integers(element: Element) -> Array:
    return parse_numbers((element.text or "").encode(), np.int64)
