"""The package's floors and its public names."""

import ast
import inspect
from pathlib import Path

import galois_multcodes as mc

FLOORS = [
    "_base _errors _options _progress _costs _threads",
    "_arithmetic",
    "_field_arrays _pickles",
    "_univariate",
    "_index _polys",
    "_transforms",
    "_decoders",
    "_cores",
    "_codes",
    "_retrieval _search reference",
    "__init__ __main__",
]


def test_no_import_goes_upwards():
    floor = {name: number for number, names in enumerate(FLOORS) for name in names.split()}
    package = Path(mc.__file__).parent
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for name in [node.module] if node.module else [alias.name for alias in node.names]:
                    assert floor.get(name.split(".")[0], floor["__init__"]) <= floor[parts[0]], (path, name)


def test_every_public_name_is_documented_and_every_function_has_an_example():
    assert sorted(name for name in vars(mc) if not name.startswith("_")) == sorted(mc.__all__)
    things = [getattr(mc, name) for name in mc.__all__ if name != "reference"] + [mc.reference.systematic_encode]
    for kind in [thing for thing in things if inspect.isclass(thing) and not issubclass(thing, Exception)]:
        members = [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
        assert all(member.__doc__ for member in members)
        things += [member for member in members if not isinstance(member, property)]
    assert [thing for thing in things if ">>>" not in thing.__doc__] == []
