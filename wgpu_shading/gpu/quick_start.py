"""Takes over a second off the first frame.

wgpu-py names some seventy C types on the way to a picture, and for each one cffi parses a declaration of
all the header's 400 typedefs again. Here it is shown only those that the name mentions.
"""

import contextlib
import copy
import re
from typing import Any


def shorten_type_lookups() -> None:
    """This rests on private names of both libraries, so it does nothing where they have changed."""
    with contextlib.suppress(ImportError, AttributeError, RuntimeError):
        from wgpu.backends.wgpu_native._ffi import ffi

        parser = ffi._parser
        parse, declarations = type(parser).parse_type, parser._declarations

        def parse_type(text: str) -> Any:
            if not (found := re.fullmatch(r"(\w+) *\*? *(?:\[\d*\])?", text)):
                return parse(parser, text)
            key, narrow = f"typedef {found[1]}", copy.copy(parser)
            narrow._declarations = {key: declarations[key]} if key in declarations else {}
            return parse(narrow, text)

        parser.parse_type = parse_type
