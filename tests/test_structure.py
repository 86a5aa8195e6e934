"""The package's floors and its public names."""

import ast
import graphlib
import inspect
from pathlib import Path

import pytest

import galois_multcodes as mc

PACKAGE = Path(mc.__file__).parent
FLOORS = [
    "_base _errors _options _progress _caches _costs _threads",
    "_arithmetic",
    "_field_arrays _pickles",
    "_univariate",
    "_index _polys",
    "_transforms",
    "_soft",
    "_decoders",
    "_cores",
    "_weights _shards",
    "_lists",
    "_codes",
    "_retrieval _precompile linalg reference",
    "__init__ __main__",
]


def imports_of(package):
    """For each module, those that it imports anywhere: at the top, in a function, or only for type checkers."""
    paths = {path.relative_to(package).with_suffix("").parts: path for path in package.rglob("*.py")}

    def module_at(parts):
        return next((name for name in (parts, (*parts, "__init__")) if name in paths), None)

    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                written = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module or ""]
                assert not any(text.startswith(package.name) for text in written), f"{path} must import relatively."
            if isinstance(node, ast.ImportFrom) and node.level:
                source = (*name[: -node.level], *(node.module.split(".") if node.module else ()))
                graph[name] |= {module_at((*source, alias.name)) or module_at(source) for alias in node.names}
    return graph


def test_no_import_goes_upwards():
    floor = {name: number for number, names in enumerate(FLOORS) for name in names.split()}
    graph = imports_of(PACKAGE)
    assert [(name, other) for name in graph for other in graph[name] if floor[other[0]] > floor[name[0]]] == []


def test_no_imports_form_a_circle():
    graph = imports_of(PACKAGE)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_a_circle_through_a_function_is_found(tmp_path):
    (tmp_path / "first.py").write_text("from .second import thing")
    (tmp_path / "second.py").write_text("def thing():\n    from . import first")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_of(tmp_path)).prepare()


def test_every_public_name_is_documented_and_every_function_has_an_example():
    assert sorted(name for name in vars(mc) if not name.startswith("_")) == sorted(mc.__all__)
    things = [getattr(mc, name) for name in mc.__all__ if not inspect.ismodule(getattr(mc, name))]
    things += [mc.reference.systematic_encode, *(getattr(mc.linalg, name) for name in mc.linalg.__all__)]
    for kind in [thing for thing in things if inspect.isclass(thing) and not issubclass(thing, (Exception, tuple))]:
        members = [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
        assert all(member.__doc__ for member in members)
        things += [member for member in members if not isinstance(member, property)]
    assert [thing for thing in things if ">>>" not in thing.__doc__] == []
