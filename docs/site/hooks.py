"""What MkDocs cannot do by itself: the Python reference from the installed module, and a local copy of KaTeX."""

import enum
import inspect
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import eccmodes
import eccmodes.bilby

MARK = "<!-- The site has the reference here, from the docstrings. -->"


def prose(thing: object) -> str:
    """The docstring, with its parameters as a table."""
    text, _, parameters = (inspect.getdoc(thing) or "").partition("Parameters\n----------\n")
    rows = [
        f"| `{name}` | {' '.join(meaning.split())} |".replace("|N|", r"\|N\|")
        for name, meaning in re.findall(r"^(\S.*)\n((?:    .*\n?)+)", parameters, re.MULTILINE)
    ]
    return "\n".join([text, *(["| Parameter | Meaning |", "| --- | --- |", *rows] if rows else [])])


def synopsis(name: str, function: Any) -> str:
    def shown(one: inspect.Parameter) -> str:
        default = (
            f"{type(one.default).__name__}.{one.default.name}" if isinstance(one.default, enum.Enum) else one.default
        )
        return (
            ("**" if one.kind is one.VAR_KEYWORD else "") + one.name + ("" if default is one.empty else f"={default}")
        )

    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    words = [shown(one) for one in parameters]
    if keywords := [k for k, one in enumerate(parameters) if one.kind is one.KEYWORD_ONLY]:
        words.insert(keywords[0], "*")
    return f"`{name}({', '.join(words)})`"


def members(name: str, kind: Any) -> Iterator[str]:
    if issubclass(kind, enum.Enum) or hasattr(kind, "_fields"):
        yield ", ".join(f"`{one}`" for one in getattr(kind, "_fields", None) or kind.__members__)
    elif not issubclass(kind, Exception):
        for key, member in inspect.getmembers(kind):
            if isinstance(member, property):
                yield f"`{name}.{key}`: {prose(member)}"
            elif inspect.isfunction(member) and member.__doc__ and (key[0] != "_" or key in ("__init__", "__call__")):
                yield from (synopsis(f"{name}.{key}", member), prose(member))


def reference() -> Iterator[str]:
    things = {name: getattr(eccmodes, name) for name in eccmodes.__all__}
    things |= {f"bilby.{name}": thing for name, thing in vars(eccmodes.bilby).items() if name.startswith("eccentric_")}
    for title, is_class in (("Functions", False), ("Types", True)):
        yield f"## {title}"
        for name, thing in things.items():
            if inspect.isclass(thing) == is_class:
                yield f"### {name}"
                yield from [prose(thing), *members(name, thing)] if is_class else [synopsis(name, thing), prose(thing)]


def on_page_markdown(markdown: str, **_: object) -> str:
    return markdown.replace(MARK, "\n\n".join(reference())) if MARK in markdown else markdown


def on_post_build(config: Any) -> None:
    shutil.copytree(os.environ["KATEX"], Path(config["site_dir"]) / "katex")
