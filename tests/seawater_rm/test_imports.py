"""No module of the product imports itself through others, not even inside a function."""

import tomllib
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["importlinter"]["root_packages"]


def circle_in(graph):
    """The modules of one circle, each importing the next; empty if there is none."""
    importers = {module: graph.find_modules_that_directly_import(module) for module in graph.modules}
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def graph_of(*packages):
    return grimp.build_graph(*packages, exclude_type_checking_imports=True, cache_dir=None)


def test_no_module_imports_itself_through_others():
    assert circle_in(graph_of(*PACKAGES)) == []


def test_an_import_inside_a_function_counts_and_one_for_types_does_not(tmp_path, monkeypatch):
    package = tmp_path / "made_up"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "first.py").write_text("import made_up.second\n")
    monkeypatch.syspath_prepend(tmp_path)

    (package / "second.py").write_text("def late():\n    import made_up.first\n")
    assert set(circle_in(graph_of("made_up"))) == {"made_up.first", "made_up.second"}

    (package / "second.py").write_text(
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import made_up.first\n"
    )
    assert circle_in(graph_of("made_up")) == []
