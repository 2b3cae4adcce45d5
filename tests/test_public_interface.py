"""Pins the names, signatures and flags that programs may rely on."""

import dataclasses
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path

import typer

import graphstates
import simulate
from graphstates import paper
from graphstates._cli.app import build_app

ROOT = Path(__file__).parents[1]


def signature(function):
    full = inspect.signature(function)
    public = (p for p in full.parameters.values() if not p.name.startswith("_"))
    bare = [parameter.replace(annotation=parameter.empty) for parameter in public]
    return str(full.replace(parameters=bare, return_annotation=full.empty))


def class_lines(name, kind):
    if issubclass(kind, BaseException):
        yield f"{name}: {kind.__base__.__name__}"
        return
    if kind.__name__ in ("Correction", "GraphState", "NoiseModel", "Protocol"):
        yield f"{name}{signature(kind)}"  # Users build these; the others are only returned.
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    for member in sorted({*dir(kind), *fields}):
        value = getattr(kind, member, None)
        if not member.startswith("_"):
            called = inspect.isfunction(value) or inspect.ismethod(value)
            yield f"{name}.{member}{signature(value) if called else ''}"


def interface():
    for module in (graphstates, paper):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                yield from class_lines(path, value)
            else:
                yield f"{path}{signature(value)}"
    yield from (f"simulate.{name}" for name in simulate.__all__)
    for name, command in typer.main.get_command(build_app()).commands.items():
        for parameter in command.params:
            flags = " ".join([*parameter.opts, *parameter.secondary_opts])
            shown = flags if flags.startswith("-") else parameter.metavar
            yield f"graphstates {name} {shown}"


def test_the_interface_is_the_pinned_one():
    pinned = (ROOT / "tests/data/public-interface.txt").read_text().splitlines()
    assert list(interface()) == pinned


def test_graphstates_is_the_one_import_that_users_need():
    assert all(getattr(graphstates, name) is getattr(simulate, name) for name in simulate.__all__)


def test_errors_print_under_a_public_module_and_other_classes_show_their_source():
    for module in (graphstates, simulate, paper):
        for kind in filter(inspect.isclass, (getattr(module, name) for name in module.__all__)):
            assert getattr(sys.modules[kind.__module__], kind.__name__) is kind
            if issubclass(kind, BaseException):
                assert kind.__module__ in ("graphstates", "simulate")
            else:
                assert f"class {kind.__name__}" in inspect.getsource(kind)


def test_no_signature_shows_a_private_class():
    public = [getattr(module, name) for module in (graphstates, paper) for name in module.__all__]
    classes = [kind for kind in filter(inspect.isclass, public) if not issubclass(kind, Exception)]
    methods = [
        value for kind in classes for name, value in inspect.getmembers(kind) if name[0] != "_"
    ]
    functions = [f for f in (*public, *methods) if inspect.isfunction(f) or inspect.ismethod(f)]
    shown = {thing.__qualname__: str(inspect.signature(thing)) for thing in (*classes, *functions)}
    assert [name for name, text in shown.items() if re.search(r"\wData\b|\b_[A-Z]", text)] == []


def test_a_pickle_that_names_a_public_class_still_loads():
    assert pickle.loads(b"csimulate\nProtocol\n.") is graphstates.Protocol


def test_names_load_on_first_use():
    program = (
        "import sys, graphstates as gs; assert 'networkx' not in sys.modules;"
        "result = gs.flip_integrity(gs.graph_family('path:3'));"
        "print(type(result) is gs.Clustering, set(gs.__all__) <= set(dir(gs)))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert run.stdout == "True True\n", run.stderr


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    assert set(graphstates.__all__) - set(re.findall(r"`(\w+)", reference)) == set()


def test_the_index_in_the_packages_help_names_public_things():
    named = re.findall(r"`(\w+)`", graphstates.__doc__)
    assert len(named) > 20
    assert set(named) <= set(graphstates.__all__)


def test_the_version_is_the_same_everywhere(command):
    assert command("--version").out == f"{graphstates.__version__}\n"
    assert f"\nversion: {graphstates.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


if __name__ == "__main__":
    print("\n".join(interface()))
