"""Random OpenQASM 3 programs, each beside the flat list of gates that it means.

A flat step is (gate, qubits), or (gate, qubits, test) if it runs only where `test(outcomes)` holds.
Every piece takes the Pauli that it applies as an argument, so that one can be changed.
"""

import random
from itertools import product

import stim

DATA, ANCILLAS = 5, (5, 6)
HEADER = """OPENQASM 3.0;
include "stdgates.inc";
const int n = 2 + 3;
qubit[n] q;
qubit[2] a;
bit[2] c;
gate exact_x t { U(pi, 0, pi) t; gphase(-pi/2); }
gate twist(theta) u, v { rz(theta / 2) u; rz(theta / 2) u; cx u, v; h v; }
def link(qubit u, qubit v, int times) { for int i in [1:times] { s u; cz u, v; } }
def next_of(int i) -> int { if (i == n - 1) { return 0; } return i + 1; }
def read(qubit t) -> bit { return measure t; }
"""


def ranges(rng, pauli):
    start, end, step = rng.randrange(DATA), rng.randrange(DATA), rng.randint(1, 3)
    step = step if start <= end else -step
    chosen = [i for i in range(DATA) if min(start, end) <= i <= max(start, end)]
    chosen = [i for i in chosen if (i - start) % step == 0]
    first, last = (end - DATA * rng.randrange(2) for end in (start, end))
    written = f"{first}:{last}" if step == 1 else f"{first}:{step}:{last}"
    flat = [(gate, [i]) for gate in ("H", pauli) for i in chosen]
    return f"h q[{written}]; {pauli.lower()} q[{written}];", flat


def index_sets(rng, pauli):
    u, v, w, x = rng.sample(range(DATA), 4)
    text = (
        f"{{ let r = q[{{{u}, {v - DATA}}}] ++ q[{{{w}}}]; cx r[0:1], q[{{{w}, {x}}}];\n"
        f"{pauli.lower()} r[-1]; cy q[{x}], r[1:]; }}"
    )
    return text, [("CX", [u, w]), ("CX", [v, x]), (pauli, [w]), ("CY", [x, v]), ("CY", [x, w])]


def modifiers(rng, pauli):
    u, v = rng.sample(range(DATA), 2)
    pair = f"q[{u}], q[{v}]"
    text, flat = rng.choice(
        [
            (f"ctrl @ U(pi, 0, pi) {pair};", [("CX", [u, v]), ("S", [u])]),
            (f"ctrl @ inv @ U(π, π/2, π/2) {pair};", [("CY", [u, v]), ("S_DAG", [u])]),
            (f"ctrl @ exact_x {pair};", [("CX", [u, v])]),
            (f"ctrl @ gphase(pi/2) q[{u}];", [("S", [u])]),
            (f"ctrl(2) @ gphase(pi) {pair};", [("CZ", [u, v])]),
            (f"negctrl @ rz(pi) {pair};", [("X", [u]), ("CZ", [u, v]), ("S_DAG", [u]), ("X", [u])]),
            (f"pow(0.5) @ exact_x q[{u}];", [("SQRT_X", [u])]),
            (f"pow(0.5) @ inv @ z q[{u}];", [("S", [u])]),
            (f"inv @ pow(0.5) @ z q[{u}];", [("S_DAG", [u])]),
            (f"pow(-3) @ sx q[{u}];", [("SQRT_X", [u])]),
            (f"inv @ twist(pi/2) {pair};", [("H", [v]), ("CX", [u, v]), ("S_DAG", [u])]),
        ]
    )
    return f"{text} ctrl @ {pauli.lower()} {pair};", [*flat, (f"C{pauli}", [u, v])]


def loops(rng, pauli):
    skipped, count = rng.randrange(DATA - 1), rng.randint(1, DATA - 1)
    text = (
        f"for uint i in [n - 2:-1:0] {{ if (i == {skipped}) continue; cx q[i], q[i + 1]; }}\n"
        f"{{ int k = 0; while (true) {{ {pauli.lower()} q[k]; k += 1;\n"
        f"if (k >= {count}) break; }} }}\n"
        f"for float turn in {{0.5, 1.0}} {{ rx(turn * pi) q[int(turn * {count})]; }}"
    )
    flat = [("CX", [i, i + 1]) for i in (3, 2, 1, 0) if i != skipped]
    flat += [(pauli, [i]) for i in range(count)]
    return text, [*flat, ("SQRT_X", [count // 2]), ("X", [count])]


def subroutines(rng, pauli):
    u, times = rng.randrange(DATA), rng.randint(0, 3)
    v = (u + 1) % DATA
    text = (
        f"link(q[{u}], q[next_of({u})], {times});\n"
        f"switch (uint[2]({times} + 4)) {{ case 0, 3 {{ h q[{v}]; }} default {{ s q[{v}]; }} }}\n"
        f"{pauli.lower()} q[{u}];"
    )
    flat = [("S", [u]), ("CZ", [u, v])] * times
    return text, [*flat, ("H" if times in (0, 3) else "S", [v]), (pauli, [u])]


# Each applies P to q[U] on the parity of the two outcomes.
PARITIES = [
    "if (c[0] ^ c[1]) P q[U];",
    "if (c[0] != c[1]) { P q[U]; }",
    "if (c[0] && !c[1]) P q[U]; if (!c[0] && c[1]) P q[U];",
    "if ((c[0] || c[1]) && c != 3) P q[U];",
    'if (c == "00" || c == 3) { } else { P q[U]; }',
    "if (bool(c[0])) { if (c[1] == 0) P q[U]; } else if (c[1] == true) P q[U];",
    "switch (int(c)) { case 1, 2 { P q[U]; } default { } }",
    "switch (int[2](c)) { case 0 { } case -1 { } default { P q[U]; } }",
    "if (uint[2](c) > 0 && uint[2](c) <= 2) P q[U];",
    "if ((int(c[0]) + int(c[1])) % 2 == 1) P q[U];",
    "{ bit odd; for bit b in c { if (b) odd ^= 1; } if (odd) P q[U]; }",
    "{ bool odd = false; if (c[0]) odd = !odd; if (~c[1] == 0) odd = !odd; if (odd) P q[U]; }",
    "if (popcount(c) == 1) P q[U];",
    "if (((c >> 1) ^ c) & 1) P q[U];",
]
# Each applies P to q[V] on the second outcome alone, which fixes the order of the bits.
SECONDS = ["if (c[-1]) P q[V];", "if (c >= 2) P q[V];", 'if (c == "10" || c == "11") P q[V];']
MEASURING = ["c = measure a;", "measure a -> c;", "c[0] = read(a[0]); c[1] = read(a[1]);"]


def corrections(rng, pauli):
    """With the Pauli Z, the corrections undo what the measured ancillas did."""
    u, v = rng.sample(range(DATA), 2)
    parity_pauli, second_pauli = rng.sample([pauli, "Z"], 2)
    tests = [(rng.choice(PARITIES), parity_pauli), (rng.choice(SECONDS), second_pauli)]
    text = f"reset a; h a; cz a, q[{u}]; cz a[1], q[{v}];\n{rng.choice(MEASURING)}\n" + "\n".join(
        test.replace("P q[U]", f"{p.lower()} q[{u}]").replace("P q[V]", f"{p.lower()} q[{v}]")
        for test, p in tests
    )
    first, second = ANCILLAS
    return text, [
        *((gate, [ancilla]) for gate in ("R", "H") for ancilla in ANCILLAS),
        *(("CZ", pair) for pair in ([first, u], [second, u], [second, v])),
        *(("M", [ancilla]) for ancilla in ANCILLAS),
        (parity_pauli, [u], lambda outcomes: outcomes[-1] != outcomes[-2]),
        (second_pauli, [v], lambda outcomes: outcomes[-1]),
    ]


def random_program(seed, changed=None):
    """The text and the flat list. In piece number `changed`, the Pauli is another."""
    rng = random.Random(seed)
    pieces = [
        ranges,
        index_sets,
        modifiers,
        modifiers,
        loops,
        subroutines,
        corrections,
        corrections,
    ]
    texts, flat = [HEADER, "h q[1:];"], [("H", [qubit]) for qubit in range(1, DATA)]
    for number, piece in enumerate(rng.sample(pieces, len(pieces))):
        right = "Z" if piece is corrections else rng.choice("XYZ")
        wrong = rng.choice([pauli for pauli in "XYZ" if pauli != right])
        text, steps = piece(rng, wrong if number == changed else right)
        texts.append(text)
        flat += steps
    return "\n".join(texts), flat


def states_of(flat):
    """The signed stabilizers of the data qubits after each list of outcomes, which are fair."""
    states = set()
    for wanted in product((0, 1), repeat=sum(step[0] == "M" for step in flat)):
        simulator, outcomes = stim.TableauSimulator(), []
        for gate, qubits, *test in flat:
            if gate == "M":
                outcomes.append(wanted[len(outcomes)])
                simulator.postselect_z(qubits[0], desired_value=bool(outcomes[-1]))
            elif not test or test[0](outcomes):
                simulator.do(stim.CircuitInstruction(gate, qubits))
        stabilizers = simulator.canonical_stabilizers()[:DATA]
        states.add(tuple(str(stabilizer)[: DATA + 1] for stabilizer in stabilizers))
    return states
