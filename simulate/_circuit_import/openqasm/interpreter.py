"""Running a program's statements. Loops and calls unroll, and branches on outcomes are recorded."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import repeat
from pathlib import Path
from typing import Any

from openqasm3 import ast

from simulate._circuit_import.conditions import ALWAYS, NEVER, Bits, Polynomial, is_among, is_parity
from simulate._circuit_import.openqasm import values
from simulate._circuit_import.openqasm.declarations import Declarations
from simulate._circuit_import.openqasm.expressions import Evaluator, Variable, unread
from simulate._circuit_import.openqasm.gate_calls import Definition, GateCalls
from simulate._circuit_import.openqasm.gate_library import BUILT_IN_HEADERS
from simulate._circuit_import.openqasm.parsing import LABEL, Origin, parse
from simulate._circuit_import.openqasm.unrolling import STATEMENTS_A_FILE
from simulate._circuit_import.openqasm.values import Register, Value, whole
from simulate._circuit_import.recorder import Recorder
from simulate._support.errors import InputError
from simulate._support.messages import counted, printable
from simulate._support.text import read_text

_UNREAD = {
    ast.ExternDeclaration: "extern",
    ast.CalibrationDefinition: "defcal",
    ast.CalibrationStatement: "cal",
    ast.CalibrationGrammarDeclaration: "defcalgrammar",
}


def existing_file(path: Path) -> Path | None:
    """Its full path, unless it is missing, or a device or a pipe that might never end."""
    try:
        return path.resolve() if path.is_file() else None
    except OSError:
        return None


class _Jump(Exception):
    """`break`, `continue`, `return` or `end`, and the condition under which it was met."""

    def __init__(self, node: Any, condition: Polynomial, value: Value = None) -> None:
        self.node, self.condition, self.value = node, condition, value


class Interpreter(Evaluator):
    """One run of one program."""

    def __init__(self, version: int) -> None:
        self.qubit_names: list[str] = []
        super().__init__(Recorder(self._qubit_name), version)
        self._declarations = Declarations(self, self.qubit_names)
        self._gates = GateCalls(self, self._run_body)
        self._subroutines: dict[str, Definition] = {}
        self._origin = Origin("", 1)
        #: The files that are being read, the innermost last. None is a text without a file.
        self._files: list[Path | None] = []
        self._included: set[Path] = set()

    def run(self, text: str, path: Path | None) -> None:
        """Record all that the program does."""
        with self.recorder.placing_errors():
            try:
                self._run_file(text, path, "")
            except _Jump as jump:
                self._land(jump)
            self._gates.check_dialect()

    def call(self, node: ast.FunctionCall) -> Value:
        name = node.name.name
        if name not in self._subroutines:
            return values.built_in(name, list(map(self.value, node.arguments)))
        definition = self._subroutines[name]
        assert isinstance(definition.node, ast.SubroutineDefinition)
        parameters, returned = definition.node.arguments, definition.node.return_type
        if len(node.arguments) != len(parameters):
            wanted = counted(len(parameters), "argument")
            raise InputError(f"{name:.40} takes {wanted}, not {len(node.arguments):,}; correct it")
        pairs = zip(parameters, node.arguments, strict=True)
        with self._block():  # Bits that are passed belong to no register.
            names = {parameter.name.name: self._passed(parameter, a) for parameter, a in pairs}
        result = self._run_body(definition, names)
        return None if returned is None else values.cast(result, self.scalar_type(returned))

    def _qubit_name(self, qubit: int) -> str:
        return f"${qubit}" if qubit in self.physical_qubits else self.qubit_names[qubit]

    def _run_file(self, text: str, path: Path | None, shown: str) -> None:
        self._files.append(path)
        for parsed in parse(text, self.version, shown):
            for statement in parsed.statements:
                self._origin, self.stand_ins = parsed.origin, parsed.stand_ins
                self._run(statement)
            if self.physical_qubits and self.qubit_names:
                raise unread("a mixture of declared and physical qubits", "use one kind")
        self._files.pop()

    def _run(self, node: Any) -> None:
        self.recorder.place = self._origin.place(node.span.start_line)
        self.unrolling.count(1)
        for annotation in getattr(node, "annotations", ()):
            raise unread(f"the annotation @{printable(annotation.keyword):.40}", "remove it")
        match node:
            case ast.QuantumGate() | ast.QuantumPhase():
                self._gates.run(node)
            case ast.QuantumBarrier(operands):
                self._barrier(operands)
            case ast.DelayInstruction(_, operands) | ast.QuantumNop(operands):
                list(map(self.qubits, operands))  # They change no state, but must exist.
            case ast.ForInLoop():
                with self.unrolling.repeating():
                    self._loop(self._loop_values(node), node.block, node)
            case ast.WhileLoop(condition, block):
                with self.unrolling.repeating():
                    self._loop(self._while_values(condition), block, None)
            case ast.BranchingStatement(condition, taken, other):
                holds = values.truth(self.value(condition))
                self._branch([(holds, taken), (holds ^ ALWAYS, other)])
            case ast.SwitchStatement():
                self._branch(self._cases(node))
            case ast.Box(_, block) | ast.CompoundStatement(block):
                self._run_block(block)
            case ast.BreakStatement() | ast.ContinueStatement() | ast.EndStatement():
                raise _Jump(node, self.recorder.condition)
            case ast.ConstantDeclaration(kind, name, source):
                self._declarations.add_variable(name.name, kind, source, is_constant=True)
            case ast.AliasStatement(name, source):
                self._alias(name.name, source)
            case _ if self._gates.body is not None:
                raise InputError("a gate's body holds what is no gate; make it a subroutine (def)")
            case _:
                self._run_outside_gates(node)

    def _run_outside_gates(self, node: Any) -> None:
        declarations = self._declarations
        match node:
            case ast.QuantumMeasurementStatement(measurement, None):
                self.value(measurement)
            case ast.QuantumMeasurementStatement(measurement, target):
                declarations.assign(target, "=", measurement)
            case ast.QuantumReset(operand):
                for qubit in self.qubits(operand).items:
                    self.recorder.reset(qubit)
            case ast.ClassicalAssignment(target, sign, source):
                declarations.assign(target, sign.name, source)
            case ast.ExpressionStatement(ast.FunctionCall() as call):
                self.call(call)
            case ast.ExpressionStatement():
                raise InputError("an expression stands alone; a gate needs its qubits after it")
            case ast.ReturnStatement(result):
                value = None if result is None else self.value(result)
                raise _Jump(node, self.recorder.condition, value)
            case ast.QubitDeclaration():
                declarations.add_qubits(node)
            case ast.ClassicalDeclaration(kind, name, source):
                declarations.add_variable(name.name, kind, source)
            case ast.IODeclaration(direction, kind, name):
                if direction.name == "input":
                    raise InputError(f"the input {name.name!r:.40} has no value; make it a const")
                declarations.add_variable(name.name, kind, None)
            case ast.QuantumGateDefinition():
                self._gates.define(node, self._origin)
            case ast.SubroutineDefinition(name):
                if name.name in self._subroutines:
                    raise InputError(f"{name.name!r:.40} is defined twice; rename one")
                self._subroutines[name.name] = Definition(node, self._origin)
            case ast.Include(name):
                self._include(name)
            case ast.Pragma(command):
                self._pragma(command)
            case _:
                raise unread(_UNREAD.get(type(node), "this statement"))

    @contextmanager
    def _block(self) -> Iterator[None]:
        outer, self.scope = self.scope, self.scope.new_child()
        try:
            yield
        finally:
            self.scope = outer

    def _run_block(self, block: Iterable[Any]) -> None:
        with self._block():
            for statement in block:
                self._run(statement)

    def _run_body(self, definition: Definition, names: dict[str, Variable]) -> Value:
        """A gate is unrolled once for all its calls, so it sees no variable and no outcome."""
        recorder, visible = self.recorder, self.globals
        saved = self.scope, self._origin, recorder.place
        if self._gates.body is not None:
            visible = {name: known for name, known in visible.items() if known.is_constant}
        self.scope, self._origin, result = ChainMap(names, visible), definition.origin, None
        try:
            with self.unrolling.repeating():
                self._run_block(definition.node.body)
        except _Jump as jump:
            if not isinstance(jump.node, ast.ReturnStatement):
                raise
            result = self._land(jump)
        self.scope, self._origin, recorder.place = saved
        return result

    def _land(self, jump: _Jump) -> Value:
        if jump.condition != self.recorder.condition:
            raise unread("a jump that depends on an outcome", "put only Paulis under such a test")
        return jump.value

    def _passed(self, parameter: Any, argument: Any) -> Variable:
        if isinstance(parameter, ast.ClassicalArgument):
            return self._declarations.variable("", parameter.type, self.value(argument))
        qubits, size = self.qubits(argument), self.width(parameter.size)
        if len(qubits.items) != (size or 1):
            raise InputError(
                f"{parameter.name.name!r:.40} takes {counted(size or 1, 'qubit')}, not "
                f"{len(qubits.items):,}; correct the call"
            )
        return Variable(Register(qubits.items, is_single=size is None))

    def _alias(self, name: str, source: Any) -> None:
        if not isinstance(register := self.meaning(source), Register):
            raise unread("an alias of a number or an array", "declare a variable")
        self._declarations.bind(name, Variable(register))

    def _barrier(self, operands: Sequence[Any]) -> None:
        first = operands[0].name if operands and isinstance(operands[0], ast.Identifier) else ""
        label = self.stand_ins[first] if first.startswith(LABEL) else None
        listed = operands if label is None else operands[1:]
        qubits = [qubit for operand in listed for qubit in self.qubits(operand).items]
        if self._gates.body is None:
            everything = (
                sorted(self.physical_qubits)
                if self.physical_qubits and not qubits
                else range(len(self.qubit_names))
            )
            self.recorder.barrier(qubits or everything, label)

    def _loop_values(self, node: ast.ForInLoop) -> Iterable[Value]:
        source = node.set_declaration
        if isinstance(source, ast.RangeDefinition):
            return self.steps(source)
        if isinstance(source, ast.DiscreteSet):
            return list(map(self.value, source.values))
        found = self.value(source)
        if isinstance(found, Bits):
            return [Bits((digit,)) for digit in found.digits]
        if not isinstance(found, list):
            raise InputError("a loop needs a range, a set, bits or an array; write [start:end]")
        return found

    def _while_values(self, condition: Any) -> Iterator[Value]:
        for _ in repeat(place := self.recorder.place):
            self.recorder.place = place
            if (holds := values.truth(self.value(condition))) == NEVER:
                return
            if holds != ALWAYS:
                raise unread("a loop that depends on an outcome", "use a fixed number of rounds")
            yield None

    def _loop(self, rounds: Iterable[Value], block: Sequence[Any], loop: Any) -> None:
        """`loop` is the `for` whose variable takes the values, or None for a `while`."""
        place = self.recorder.place
        for value in rounds:
            self.recorder.place = place
            self.unrolling.count(1)
            with self._block():
                if loop is not None:
                    name = loop.identifier.name
                    self.scope[name] = self._declarations.variable(name, loop.type, value)
                try:
                    self._run_block(block)
                except _Jump as jump:
                    if not isinstance(jump.node, ast.BreakStatement | ast.ContinueStatement):
                        raise
                    self._land(jump)
                    if isinstance(jump.node, ast.BreakStatement):
                        return

    def _cases(self, node: ast.SwitchStatement) -> list[tuple[Polynomial, Sequence[Any]]]:
        tested, left = values.bits(self.value(node.target)), ALWAYS
        cases: list[tuple[Polynomial, Sequence[Any]]] = []
        seen: set[int] = set()
        for labels, block in node.cases:
            numbers = {whole(self.value(label)) for label in labels}
            if repeated := seen & numbers:
                raise InputError(f"the switch has the case {min(repeated)} twice; remove one")
            seen |= numbers
            self.check_signed_range(tested, max(numbers))
            cases.append((is_among(tested, numbers), block.statements))
            left ^= cases[-1][0]
        return [*cases, (left, node.default.statements if node.default else [])]

    def _branch(self, cases: Iterable[tuple[Polynomial, Sequence[Any]]]) -> None:
        place = self.recorder.place
        for condition, block in cases:
            self.recorder.place = place
            self.unrolling.count(0 if is_parity(condition) else len(condition))
            if block and self.recorder.can_happen(condition):
                with self.recorder.under(condition):
                    self._run_block(block)

    def _include(self, name: str) -> None:
        including = self._files[-1]
        path = including and existing_file(including.parent / name)
        if name in BUILT_IN_HEADERS:
            if path:
                self.note(f"the standard {name} is used, not the file beside the circuit")
            return
        if path is None:
            raise InputError(
                f"the included file {name!r:.60} is not found; put it beside the circuit's file, "
                "and give that file's path"
            )
        if path in self._files:
            raise InputError(f"{name!r:.60} includes itself; remove that line")
        text = read_text(path)
        # Files that each include the next twice would double at every level.
        with self.unrolling.repeating() if path in self._included else nullcontext():
            self.unrolling.count(STATEMENTS_A_FILE + len(text))
            self._included.add(path)
            self._run_file(text, path, printable(name))

    def _pragma(self, command: str) -> None:
        words = command.split()[:2]
        if words == ["braket", "result"]:
            self.note("Braket's result type is left out; the state before it counts")
        elif words != ["braket", "verbatim"]:  # That one only forbids the compiler to change gates.
            raise unread(f"the pragma {command!r:.40}")
        self._gates.is_braket = True
