"""FXC, Direct3D's older compiler, must unroll a loop that breaks one of two rules, and fails if it cannot.

It does not run on Linux, so the WGSL is read for them. A gather takes no gradient: every stage may use it.
"""

import re

from helpers import ROOT

GRADIENTS = {"dpdx", "dpdy", "fwidth", "textureSample", "textureSampleBias", "textureSampleCompare"}
SOURCES = [re.sub(r"//.*", "", path.read_text()) for path in sorted((ROOT / "wgsl").rglob("*.wgsl"))]


def blocks(text, opening):
    """Each match, with what is between the braces after it."""
    for found in re.finditer(opening, text):
        depth, start = 0, text.index("{", found.end() - 1)
        for end in range(start, len(text)):
            if not (depth := depth + (text[end] == "{") - (text[end] == "}")):
                break
        yield found, text[start:end]


def calls(text):
    return set(re.findall(r"(\w+?)(?:Fine|Coarse)?\(", text))


def loops(sources):
    return [body for text in sources for _, body in blocks(text, r"\bloop \{|\b(?:for \(|while )")]


def gradients_in_loops(sources):
    functions = [(found[1], calls(body)) for text in sources for found, body in blocks(text, r"\bfn (\w+)")]
    takers = set(GRADIENTS)
    while more := {name for name, called in functions if called & takers} - takers:
        takers |= more
    return {name for body in loops(sources) for name in calls(body) & takers}


def members_assigned_by_a_varying_index(sources):
    """Of a local struct. A buffer's can be addressed."""
    buffers = {name for text in sources for name in re.findall(r"var<storage, read_write> (\w+)", text)}
    pattern = r"^\s*\(?\*?(\w+)\)?(?:\.\w+)+\[[a-z][^\]]*\] *[-+*|]?= "
    return {name for body in loops(sources) for name in re.findall(pattern, body, re.MULTILINE)} - buffers


def test_no_loop_takes_a_gradient():
    assert gradients_in_loops(SOURCES) == set()
    assert gradients_in_loops([*SOURCES, "fn f() { loop { kept_samples(a, b); } }"]) == {"kept_samples"}


def test_no_loop_assigns_to_a_structs_array_by_a_varying_index():
    assert members_assigned_by_a_varying_index(SOURCES) == set()
    assert members_assigned_by_a_varying_index(["loop {\n seen.shares[i] = 1.0; }"]) == {"seen"}
