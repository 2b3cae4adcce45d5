// What measurements do to a graph state. A gate is its number in data.gates, and 0 does nothing.
//
// A protocol has the `graph` that it makes, `measurements` {qubit, basis, fixed} and `corrections`
// {qubit, gate, xFrom, zFrom}. A `fixed` outcome is {constant, from}, a parity of earlier ones.

const GATE = Object.fromEntries(data.gates.map(({ name }, number) => [name, number]));
const product = (first, second) => data.gates[first].then[second];
const inverse = (gate) => data.gates[gate].then.indexOf(0);
// [Q, s] such that gate · P · gate† = (−1)^s Q.
const image = (gate, pauli) => data.gates[gate].images[pauli];

// The gates that complement a graph state at a qubit: one for it, and one for each neighbour.
const [AT_CENTRE, AROUND] = [GATE.SQRT_X, GATE.S_DAG];

// The protocol that measures each qubit with a basis, in order.
//
// Throughout, the state is that of `graph`, then Z on each qubit whose `flips` holds an odd number
// of outcomes 1, then its gate. Complementations turn each measurement into Z, which deletes a qubit.
function protocolOf(resource, bases) {
  const [graph, gates, flips] = [[...resource], resource.map(() => 0), resource.map(() => 0n)];
  const onGraph = (qubit) => image(inverse(gates[qubit]), bases[qubit]);

  function complement(qubit) {
    gates[qubit] = product(inverse(AT_CENTRE), gates[qubit]);
    for (const other of members(graph[qubit])) {
      gates[other] = product(inverse(AROUND), gates[other]);
      flips[other] ^= flips[qubit];
    }
    localComplement(graph, qubit);
  }

  // Three complementations, at u, v and u. Their gates come to H on both and Z on shared neighbours.
  function pivot(u, v) {
    for (const qubit of [u, v, u]) localComplement(graph, qubit);
    for (const qubit of members(graph[u] & graph[v])) gates[qubit] = product(GATE.Z, gates[qubit]);
    // H turns a flip into X, which on a graph state equals Z on all neighbours.
    const turned = [u, v].map((qubit) => [qubit, flips[qubit]]);
    flips[u] = flips[v] = 0n;
    for (const [qubit, flip] of turned) {
      gates[qubit] = product(GATE.H, gates[qubit]);
      for (const other of members(graph[qubit])) flips[other] ^= flip;
    }
  }

  function measure(qubit) {
    const [pauli, sign] = onGraph(qubit);
    if (pauli === "X" && !graph[qubit]) return { constant: sign, from: flips[qubit] };
    if (pauli === "Y") complement(qubit);
    if (pauli === "X") {
      // Any neighbour gives the same state; one of least degree gives the fewest new edges.
      const around = members(graph[qubit]);
      const degrees = around.map((other) => members(graph[other]).length);
      pivot(qubit, around[degrees.indexOf(Math.min(...degrees))]);
    }
    const negated = onGraph(qubit)[1];
    for (const other of members(graph[qubit])) {
      if (negated) gates[other] = product(GATE.Z, gates[other]);
      flips[other] ^= bit(qubit);
      toggleEdge(graph, qubit, other);
    }
    return null;
  }

  const qubits = range(graph.length);
  const measurements = qubits
    .filter((qubit) => bases[qubit])
    .map((qubit) => ({ qubit, basis: bases[qubit], fixed: measure(qubit) }));
  const corrections = qubits
    .filter((qubit) => !bases[qubit])
    .map((qubit) => ({ qubit, gate: inverse(gates[qubit]), xFrom: 0n, zFrom: flips[qubit] }));
  return { graph, measurements, corrections };
}

// One run, in which the `wished` qubits give 1 where they are free to: those that did give 1, the
// single gate that each qubit then needs, and the clusters.
function runOf(protocol, wished) {
  let ones = 0n;
  for (const { qubit, fixed } of protocol.measurements) {
    if (fixed ? fixed.constant ^ parity(fixed.from & ones) : has(wished, qubit)) ones |= bit(qubit);
  }
  const gates = new Map();
  for (const { qubit, gate, xFrom, zFrom } of protocol.corrections) {
    const whole = [parity(xFrom & ones) * GATE.X, parity(zFrom & ones) * GATE.Z].reduce(product, gate);
    if (whole) gates.set(qubit, whole);
  }
  const measured = setOf(protocol.measurements.map(({ qubit }) => qubit));
  const left = range(protocol.graph.length).filter((qubit) => !has(measured, qubit));
  return { ...protocol, ones, gates, measured, left, clusters: clustersOf(protocol.graph, left) };
}

// A qubit's generator, X on it and Z on its neighbours, in the state that `pending` would correct.
function generatorOf(graph, qubit, pending) {
  let sign = 0;
  const factors = [qubit, ...members(graph[qubit])].map((other) => {
    const [pauli, negated] = image(inverse(pending.get(other) ?? 0), other === qubit ? "X" : "Z");
    sign ^= negated;
    return [other, pauli];
  });
  return { sign, factors };
}
