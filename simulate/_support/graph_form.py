"""From a list of stabilizers to a graph and gates, checked on the way in and proved in stim."""

from collections.abc import Sequence
from typing import NamedTuple

import stim

from simulate._support.cliffords import IDENTITY, NAMES
from simulate._support.errors import InputError, VerificationError
from simulate._support.graphs import Vertex
from simulate._support.logical_states import logical_stabilizers, unchosen
from simulate._support.row_reduction import edges_and_cliffords, independent
from simulate._support.stim_text import cz_text, gates_text, instruction


class GraphForm(NamedTuple):
    """A stabilizer state as the graph state of `edges`, followed by one Clifford a qubit."""

    edges: list[tuple[int, int]]
    cliffords: list[int]
    #: What became of the choice of a logical state.
    note: str = ""

    def gates(self, names: Sequence[Vertex]) -> dict[Vertex, str]:
        """The Cliffords by the qubits' names, identities left out."""
        return {q: NAMES[c] for q, c in zip(names, self.cliffords, strict=True) if c != IDENTITY}


def graph_form(
    generators: Sequence[stim.PauliString],
    logical: str | Sequence[stim.PauliString] | None = None,
    places: Sequence[str] | None = None,
) -> GraphForm:
    """The graph form of the state with these generators, which may be redundant.

    If they are a code's, `logical` chooses the state. `places` name the generators in errors.
    """
    size, note = max(map(len, generators), default=0), ""
    given = [generator + stim.PauliString(size - len(generator)) for generator in generators]
    places = list(places or (f"generator {index}" for index in range(len(given))))
    basis = _basis(given, places)
    if logical is not None and len(basis) == size:
        logical, note = None, "the generators fix one state, so the logical state is not used"
    if isinstance(logical, str):
        logical, note = logical_stabilizers(basis, size, logical)
    if logical:
        places += [f"logical operator {index}" for index in range(len(logical))]
        given += logical
        for place, operator in zip(places, given, strict=True):
            if len(operator) != size:
                raise InputError(f"{place} has {len(operator)} qubits; give it the code's {size}")
        basis = _basis(given, places)
    if len(basis) < size:
        raise InputError(unchosen(basis, size))
    form = GraphForm(*edges_and_cliffords(basis), note)
    _prove(form, given)
    return form


def _basis(generators: list[stim.PauliString], places: Sequence[str]) -> list[stim.PauliString]:
    """Independent generators of the same group, if some state has all of these as stabilizers."""
    kept, negated = independent(generators)
    basis = [generators[index] for index in kept]
    for second, later in enumerate(basis):
        if not all(map(later.commutes, basis[:second])):
            first = next(i for i, earlier in enumerate(basis) if not later.commutes(earlier))
            raise InputError(
                f"{places[kept[first]]} and {places[kept[second]]} ({str(basis[first])[:40]}, "
                f"{str(later)[:40]}) anticommute; the stabilizers of a state all commute"
            )
    for index in negated:
        raise InputError(
            f"{places[index]} ({str(generators[index])[:40]}) contradicts those before it, which "
            "give it the other sign; change a sign, or leave it out"
        )
    return basis


def _prove(form: GraphForm, generators: Sequence[stim.PauliString]) -> None:
    """Undoing the form's circuit must turn each generator into a product of +Z."""
    number: dict[Vertex, int] = {qubit: qubit for qubit in range(len(form.cliffords))}
    gates = gates_text((qubit, NAMES[clifford]) for qubit, clifford in enumerate(form.cliffords))
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(instruction("H", number) + cz_text(form.edges, number) + gates))
    undo = simulator.current_inverse_tableau()
    for generator in generators:
        undone = undo(generator)
        if undone.sign != 1 or undone.to_numpy(bit_packed=True)[0].any():
            raise VerificationError(f"the graph and its gates lack the stabilizer {generator}")
