"""Finds which modules of a crate name which others, from the text of its files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Module = tuple[str, ...]

NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\bb?r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])'""", re.DOTALL
)
TEST_MODULE = re.compile(r"#\[cfg\((?:all\()?test\b[^\]]*\]\s*(?:pub\S*\s+)?mod\s+(\w+)\s*([;{])")
USE = re.compile(r"\buse\s+([\w:][^;]*);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


@dataclass(frozen=True)
class Import:
    source: Module
    target: Module
    place: str


@dataclass
class File:
    name: str
    # Each path that it writes, with its line.
    paths: list[tuple[Module, int]]
    # The path for which each name stands that a `use` brings in.
    aliases: dict[str, Module]


def blank(text: str) -> str:
    return "\n" * text.count("\n")


def without_tests(code: str) -> tuple[str, list[str]]:
    """The code but for its inline modules of tests, and the names of those in other files."""
    names = []
    while found := TEST_MODULE.search(code):
        end, depth = found.end(), int(found[2] == "{")
        while depth and end < len(code):
            depth += {"{": 1, "}": -1}.get(code[end], 0)
            end += 1
        names.append(found[1])
        code = code[: found.start()] + blank(code[found.start() : end]) + code[end:]
    return code, names


def leaves(tree: str) -> Iterator[tuple[Module, str]]:
    """Each path of a `use`, and the name that it gets."""
    prefixes: list[Module] = [()]
    path: Module = ()
    for token, alias in re.findall(r"(\w+|[*{},])(?:\s+as\s+(\w+))?", tree + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + path)
            path = ()
            continue
        if token not in "},":
            path += (token,)
        if path and (alias or token in "},"):
            whole = prefixes[-1] + (() if path == ("self",) else path)
            yield whole, alias or whole[-1]
            path = ()
        if token == "}":
            prefixes.pop()


def read(name: str, code: str) -> File:
    file = File(name, [], {})
    for use in USE.finditer(code):
        for path, alias in leaves(use[1]):
            file.paths.append((path, code.count("\n", 0, use.start()) + 1))
            file.aliases[alias] = path
    for number, line in enumerate(USE.sub(lambda use: blank(use[0]), code).splitlines(), 1):
        file.paths += [(tuple(path.split("::")), number) for path in PATH.findall(line)]
    return file


def modules(folder: Path) -> dict[Module, File]:
    files: dict[Module, File] = {}
    tests: list[Module] = []
    for path in sorted(folder.rglob("*.rs")):
        name = path.relative_to(folder)
        module = tuple(part for part in name.with_suffix("").parts if part != "mod")
        module = () if module == ("lib",) else module
        code = NOT_CODE.sub(lambda found: blank(found[0]), path.read_text(encoding="utf-8"))
        code, own_tests = without_tests(code)
        tests += [(*module, test) for test in own_tests]
        files[module] = read(name.as_posix(), code)
    return {key: it for key, it in files.items() if all(key[: len(t)] != t for t in tests)}


def home(files: dict[Module, File], module: Module, path: Module) -> Module:
    """The module that defines what the path names, through any re-exports.

    For what is in another crate, it is the last module of this one on the way there.
    """
    followed = set()
    while path:
        name, path = path[0], path[1:]
        alias = files[module].aliases.get(name) if module in files else None
        if name in ("crate", "super", "self"):
            module = {"crate": (), "super": module[:-1], "self": module}[name]
        elif (*module, name) in files:
            module = (*module, name)
        elif alias and (module, name) not in followed:
            followed.add((module, name))
            path = alias + path
        else:
            break
    return module


def imports(folder: Path) -> Iterator[Import]:
    """`folder` is a crate's src. Tests are left out, and so are names that come by a glob."""
    files = modules(folder)
    for module, file in files.items():
        for path, line in file.paths:
            yield Import(module, home(files, module, path), f"{file.name}:{line}")
