// What the reader builds in "Try it". A design has a `graph` on the network's qubits and then the
// ancillas, a basis or "" for each qubit in `bases`, and the wished outcomes in `ones`.
// Every move returns a new design, so that earlier ones can be brought back.

const NETWORK = graphOf(data.size, data.network);
const RESOURCE = graphOf(data.scene.qubits.length, data.resource);
const OWN = bit(data.size) - 1n;
const ancillasOf = ({ graph }) => range(graph.length).slice(data.size);
const isNetwork = (graph) => NETWORK.every((around, qubit) => around === (graph[qubit] & OWN));
const sameCircuit = (first, second) => sameItems(first.graph, second.graph) && sameItems(first.bases, second.bases);
const sameDesign = (first, second) => sameCircuit(first, second) && first.ones === second.ones;

function firstDesign() {
  return withAncilla({ graph: NETWORK, bases: NETWORK.map(() => ""), ones: 0n });
}

function withAncilla({ graph, bases, ones }) {
  return { graph: [...graph, 0n], bases: [...bases, "Y"], ones };
}

function withoutAncilla({ graph, bases, ones }, ancilla) {
  const closed = (set) => (set & (bit(ancilla) - 1n)) | ((set >> 1n) & -bit(ancilla));
  const others = (all) => all.filter((_, qubit) => qubit !== ancilla);
  return { graph: others(graph).map(closed), bases: others(bases), ones: closed(ones) };
}

function withToggled(design, qubit, others) {
  const graph = [...design.graph];
  for (const other of members(others)) toggleEdge(graph, qubit, other);
  return { ...design, graph };
}

function withBasis(design, qubit, basis) {
  return { ...design, bases: design.bases.map((old, other) => (other === qubit ? basis : old)) };
}

// The bases turn along with their qubits, so that the clusters stay the same.
function complemented(design, qubit) {
  const graph = [...design.graph];
  localComplement(graph, qubit);
  const gateOn = (other) => (other === qubit ? AT_CENTRE : has(graph[qubit], other) ? AROUND : 0);
  return { ...design, graph, bases: design.bases.map((basis, other) => basis && image(gateOn(other), basis)[0]) };
}

function bestDesign() {
  return withBasis(withToggled(firstDesign(), data.size, setOf(data.best.joined)), data.size, data.best.basis);
}

// The page's own protocol for one of its choices.
function designOf({ measurements }) {
  const bases = RESOURCE.map(() => "");
  for (const { qubit, basis } of measurements) bases[qubit] = basis;
  return { graph: RESOURCE, bases, ones: 0n };
}

// The network's scene with a bench above it, where ancillas stay put however they are wired.
function sceneWithBench(count) {
  const { size, qubits, ancillaRadius } = data.scene;
  const width = Math.max(size[0], 240);
  const half = Math.max(ancillaRadius, 10, width / 56);
  const perRow = Math.floor(width / (4.6 * half));
  const height = half * (4.6 * Math.ceil(Math.max(count, 1) / perRow) + 1);
  const ancillas = data.ancillas.slice(0, count).map((name, i) => {
    const row = Math.floor(i / perRow);
    const inRow = Math.min(perRow, count - row * perRow);
    const at = [size[0] / 2 + width * (((i % perRow) + 0.5) / inRow - 0.5), half * (4.6 * row + 3) - height];
    return { name, label: name, ancilla: true, at, tagAt: [at[0], at[1] - 2.4 * half] };
  });
  return {
    ...data.scene,
    corner: [(size[0] - width) / 2, -height],
    size: [width, size[1] + height],
    ancillaRadius: half,
    qubits: [...qubits.slice(0, data.size).map((qubit) => ({ ...qubit, tagAt: null })), ...ancillas],
  };
}
