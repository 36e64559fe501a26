"""Rules of the code's layout that import-linter does not hold."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import mintrop
from mintrop.gui.actions import ACTIONS, MENUS
from mintrop.methods import brought_to


def test_no_modules_import_each_other_in_a_circle_even_for_types():
    graph = grimp.build_graph("mintrop", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    imports["mintrop"] = set()  # it names the public API for type checkers, and imports it on first use
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_the_methods_actions_take_their_places_in_the_menus():
    assert [action.name if action else "-" for action in MENUS["&Model"]][:11] == [
        "refine",
        "invert",
        "smooth_start",
        "find_depths",
        "stop",
        "-",
        "pick_curves",
        "invert_curves",
        "remove_noise",
        "-",
        "unlock",
    ]
    names = [action.name for action in ACTIONS]
    assert len(set(names)) == len(names)
    assert {action.name for actions in brought_to("gui", "ACTIONS") for action in actions} < set(names)


def test_no_two_classes_share_a_name():
    modules = (ast.parse(path.read_text(encoding="utf-8")) for path in Path(mintrop.__file__).parent.rglob("*.py"))
    names = Counter(node.name for module in modules for node in module.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
