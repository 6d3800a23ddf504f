"""XML to an element tree without namespaces."""

import codecs
import re
from collections.abc import Callable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .problems import BadModel
from .text import narrowed

Attributes = dict[str, str]
# Takes the open element that a diverted one is inside, and the diverted one's attributes.
Sink = Callable[[Element, Attributes], None]

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def parse_xml(data: bytes, diverted: Mapping[str, Sink] | None = None) -> Element:
    """The root element. Those named in `diverted`, of which there may be millions, stay out of the tree."""
    builder, sinks = TreeBuilder(), diverted or {}
    open_elements = [Element("")]

    def start(name: str, attributes: Attributes) -> None:
        name = name.rpartition(":")[2]
        if name in sinks:
            sinks[name](open_elements[-1], attributes)
        else:
            open_elements.append(builder.start(name, attributes))

    def end(name: str) -> None:
        if name.rpartition(":")[2] not in sinks:
            builder.end(open_elements.pop().tag)

    def refuse_entity(name: str, *_: Any) -> None:
        raise BadModel(
            f"it declares the XML entity {name!r}; entities can name files and URLs, so none is read"
        )

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(_as_utf8(data), True)
    except expat.ExpatError as error:
        raise BadModel(f"malformed or truncated XML: {error}") from None
    return builder.close()


def _as_utf8(data: bytes) -> bytes:
    """Editors change a file's encoding and leave its declaration, so valid UTF-8 is taken as that."""
    data = narrowed(data).rstrip(b"\0\x1a").lstrip()
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        declared = _DECLARED_ENCODING.match(data)
        encoding = codecs.lookup(declared[1].decode()).name if declared else "utf-8"
        return data.decode("cp1252" if encoding.startswith("utf") else encoding, errors="replace").encode()
    return data


def required(element: Element, path: str) -> Element:
    if (found := element.find(path)) is None:
        raise BadModel(f"a <{element.tag}> has no <{path.rpartition('/')[2]}>")
    return found
