"""Makes a kernel read its uniforms before anything else.

Mesa 22.3 reads a uniform once for all lanes only where it knows that all of them are active. In a branch, in
a loop or after an early return, it takes each word lane by lane, in twenty instructions. So a kernel starts
by copying its uniforms into private variables, of which the compiler keeps the members that are used.
"""

import re

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_UNIFORM = re.compile(r"(var<uniform>) (\w+): (.+);")
_ENTRY_POINT = re.compile(r"^@compute[^{]*\{", re.MULTILINE)
_STRUCT = re.compile(r"^struct (\w+) \{([^}]*)\}", re.MULTILINE)
# One whose index varies would be copied whole, by every invocation.
_LONGEST_ARRAY = 3


def with_hoisted_uniforms(code: str) -> str:
    """Each line keeps its number."""
    bare = _COMMENT.sub("", code)
    if len(_ENTRY_POINT.findall(code)) != bare.count("@compute"):
        return code  # a user's comment looks like an entry point
    structs, counts = dict(_STRUCT.findall(bare)), dict(re.findall(r"^const (\w+) = (\d+);", bare, re.M))
    copies: list[str] = []

    def is_small(wgsl: str) -> bool:
        lengths = (counts.get(each, each) for each in re.findall(r",\s*([^,<>:]+)>", wgsl))
        members = (structs[word] for word in re.findall(r"\w+", wgsl) if word in structs)
        return all(n.isdigit() and int(n) <= _LONGEST_ARRAY for n in lengths) and all(map(is_small, members))

    def hoisted(found: re.Match[str]) -> str:
        space, name, wgsl_type = found.groups()
        if not is_small(wgsl_type):
            return found[0]
        copies.append(f" {name} = bound_{name};")
        return f"{space} bound_{name}: {wgsl_type}; var<private> {name}: {wgsl_type};"

    code = _UNIFORM.sub(hoisted, code)
    return _ENTRY_POINT.sub(lambda found: found[0] + "".join(copies), code)
