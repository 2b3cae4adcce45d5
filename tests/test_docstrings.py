"""Every public docstring is a contract: parameters, result and an example, or a class's fields."""

import dataclasses
import doctest
import inspect
import re

import pytest

import graphstates
from graphstates import paper

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (graphstates, paper)
    for name in module.__all__
}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
MEMBERS = {
    f"{name}.{member}": getattr(kind, member)
    for name, kind in CLASSES.items()
    if not issubclass(kind, BaseException)
    for member in dir(kind)
    if not member.startswith("_") and not hasattr(tuple, member)
}
FUNCTIONS = {
    name: value
    for name, value in (PUBLIC | MEMBERS).items()
    if inspect.isfunction(value) or inspect.ismethod(value)
}


def section(thing, heading):
    found = re.search(rf"^{heading}:\n((?:    .*\n?|\n)+)", inspect.getdoc(thing) or "", re.M)
    return found[1] if found else ""


def entries(text):
    return set(re.findall(r"^    \**(\w+): \S", text, re.MULTILINE))


def parameters(function):
    names = inspect.signature(function).parameters
    return {name for name in names if name != "self" and not name.startswith("_")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_result_and_has_an_example(name):
    function = FUNCTIONS[name]
    assert entries(section(function, "Args")) == parameters(function)
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert section(function, "Returns") or section(function, "Yields")
    assert ">>>" in section(function, "Example")


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_fields_or_its_parameters(name):
    kind = CLASSES[name]
    assert kind.__doc__
    if dataclasses.is_dataclass(kind):
        wanted = {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"}
    else:
        wanted = set() if issubclass(kind, BaseException) else parameters(kind)
    described = (section(base, part) for base in kind.__mro__ for part in ("Attributes", "Args"))
    assert wanted <= entries("\n".join(described))


def test_every_property_says_what_it_is():
    properties = {name: value for name, value in MEMBERS.items() if hasattr(value, "getter")}
    assert properties
    assert [name for name, value in properties.items() if not value.__doc__] == []


def test_the_examples_of_public_classes_are_run():
    home = inspect.getmodule(paper.CliqueGadget.clustering_from_clique)
    found = {test.name for test in doctest.DocTestFinder().find(home) if test.examples}
    assert f"{home.__name__}.CliqueGadget.clustering_from_clique" in found


def test_the_example_of_an_error_is_run():
    """doctest passes it over, since an error's `__module__` is the public package."""
    (test,) = doctest.DocTestFinder().find(graphstates.TimeLimitError, "error", module=False)
    assert doctest.DocTestRunner().run(test) == (0, 2)
