// Graphs. A set of qubits is a BigInt with a bit for each, and a graph has a set for each qubit.

const bit = (qubit) => 1n << BigInt(qubit);
const has = (set, qubit) => (set & bit(qubit)) !== 0n;
const setOf = (qubits) => qubits.reduce((set, qubit) => set | bit(qubit), 0n);
const range = (size) => [...Array(size).keys()];
const sameItems = (first, second) => first.length === second.length && first.every((item, i) => item === second[i]);
const parity = (set) => members(set).length % 2;

function members(set) {
  const [digits, qubits] = [set.toString(2), []];
  for (let at = digits.indexOf("1"); at >= 0; at = digits.indexOf("1", at + 1)) {
    qubits.push(digits.length - 1 - at);
  }
  return qubits.reverse();
}

function graphOf(size, edges) {
  const graph = Array(size).fill(0n);
  for (const [u, v] of edges) toggleEdge(graph, u, v);
  return graph;
}

function edgesOf(graph) {
  return graph.flatMap((around, u) => members(around & -bit(u)).map((v) => [u, v]));
}

function toggleEdge(graph, u, v) {
  graph[u] ^= bit(v);
  graph[v] ^= bit(u);
}

function localComplement(graph, qubit) {
  const around = graph[qubit];
  for (const other of members(around)) graph[other] ^= around ^ bit(other);
}

// The components on these qubits.
function componentsOf(graph, qubits) {
  const clusters = [];
  let seen = 0n;
  for (const start of qubits) {
    if (has(seen, start)) continue;
    const cluster = [start];
    seen |= bit(start);
    for (const qubit of cluster) {
      cluster.push(...members(graph[qubit] & ~seen));
      seen |= graph[qubit];
    }
    clusters.push(cluster);
  }
  return clusters;
}
