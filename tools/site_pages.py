"""MkDocs hooks that add the front page, the reference, the gallery, and the files that the pages link to."""

import ast
import inspect
import posixpath
import re
import textwrap
from pathlib import Path
from types import FunctionType
from typing import Any

from mkdocs.structure.files import File, Files

import wgpu_shading as ws

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r"(?<=\]\()(?!https?:|#)[^)#\s]+")
LANGUAGES = {".py": "python", ".wgsl": "wgsl", ".yml": "yaml", ".sh": "sh"}


def read(path: str | Path) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


# The table of names in api.md is the reference's table of contents.
ROWS = re.findall(r"^\| (\w+) \| (`.*) \|$", read("docs/api.md").split("## Names")[1].split("\n## ")[0], re.M)
SUBJECTS = {f"reference/{subject.lower()}.md": re.findall(r"`(\w+)`", names) for subject, names in ROWS}
HOMES = {name: page for page, names in SUBJECTS.items() for name in names}


def call_of(name: str, item: Any) -> str:
    """As Python sees it, since a scene object's arguments are not in its source."""
    if inspect.isclass(item) and issubclass(item, Exception):
        return ""
    signature = inspect.signature(item)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    call = f"ws.{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"
    return "\n".join(["```python", *textwrap.wrap(call, 80, subsequent_indent="    "), "```\n"])


def entry(name: str, item: Any) -> str:
    if inspect.ismodule(item):
        members = (entry(f"{name}.{member}", getattr(item, member)) for member in item.__all__)
        return "\n".join([f"## {name}\n", inspect.getdoc(item) or "", "", *members])
    options = ""
    if inspect.isclass(item):  # a base that has no entry of its own lends its members
        hidden = [vars(base) for base in item.__mro__[1:] if base.__name__ not in HOMES]
        lent = [
            key
            for members in hidden
            for key, member in members.items()
            if key[0] != "_" and isinstance(member, FunctionType | property | classmethod)
        ]
        options = f"    options: {{inherited_members: {lent}}}\n"
    return f"## {name}\n\n{call_of(name, item)}\n::: {item.__module__}.{item.__qualname__}\n{options}"


def gallery() -> str:
    """Examples with a picture come first."""
    pictured, plain = [], []
    for path in sorted((ROOT / "examples").glob("*.py")):
        picture, summary = f"pictures/{path.stem}.webp", ast.get_docstring(ast.parse(read(path)))
        link = f"[{path.name}](../examples/{path.name})"
        if (ROOT / "docs" / picture).exists():
            pictured.append(f"## {path.name}\n\n{summary} Source: {link}.\n\n![{path.stem}]({picture})\n")
        else:
            plain.append(f"- {link}: {summary}")
    start = "# Gallery\n\nEach picture is made by a program in `examples/`, which you can run as it stands.\n"
    return "\n".join([start, *pictured, "## Further programs\n", *plain, ""])


def in_site(target: str) -> str:
    """The site's name for a path from the repository's root."""
    if target.startswith("docs/"):
        return target.removeprefix("docs/")
    return {"README.md": "index.md", "examples": "gallery.md"}.get(target, f"source/{target.lstrip('.')}.md")


def from_root(link: str, folder: str) -> str:
    return posixpath.normpath(posixpath.join(folder, link))


def targets(text: str, folder: str) -> list[str]:
    return [from_root(link, folder) for link in LINK.findall(text)]


def on_config(config: Any) -> None:
    next(section for section in config.nav if "Reference" in section)["Reference"] += list(SUBJECTS)


def on_files(files: Files, config: Any) -> None:
    pages = {"index.md": read("README.md"), "gallery.md": gallery()}
    linked = targets(pages["index.md"], "") + targets(pages["gallery.md"], "docs")
    linked += [target for page in (ROOT / "docs").glob("*.md") for target in targets(read(page), "docs")]
    for target in linked:
        if in_site(target).startswith("source/"):
            language = LANGUAGES.get(Path(target).suffix, "text")
            pages[in_site(target)] = f"# {target}\n\n````{language}\n{read(target)}````\n"
    for page, names in SUBJECTS.items():
        entries = (entry(name, getattr(ws, name)) for name in names)
        pages[page] = "\n".join([f"# {Path(page).stem.title()}\n", *entries])
    for name, text in pages.items():
        files.append(File.generated(config, name, content=text))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Point links at the site's own pages, and link each public name to its entry."""
    if "/" in page.file.src_uri:
        return markdown
    folder = "" if page.file.src_uri == "index.md" else "docs"
    parts = re.split(r"(^```.*?^```)", markdown, flags=re.DOTALL | re.MULTILINE)
    for index in range(0, len(parts), 2):
        text = LINK.sub(lambda link: in_site(from_root(link[0], folder)), parts[index])
        parts[index] = re.sub(
            rf"(?<!\[)`(?:ws\.)?({'|'.join(HOMES)})`(?!\])",
            lambda name: f"[{name[0]}]({HOMES[name[1]]}#{name[1].lower()})",
            text,
        )
    return "".join(parts)
