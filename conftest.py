"""Lets doctest find the examples of public classes, whose `__module__` is not their file."""

import doctest

from simulate._support.public_names import DEFINED_IN

_usual_rule = doctest.DocTestFinder._from_module


def _from_module(finder, module, thing):
    if isinstance(thing, type) and thing in DEFINED_IN:
        return DEFINED_IN[thing] == module.__name__
    return _usual_rule(finder, module, thing)


doctest.DocTestFinder._from_module = _from_module
