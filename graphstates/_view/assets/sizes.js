// Clusters and their sizes. These count qubits, unless the page has parties, each with a weight.

const PARTY_OF = new Map(data.parties?.flatMap((party) => party.qubits.map((qubit) => [qubit, party])));

// An ancilla that stays is a party of its own.
function sizeOf(cluster) {
  const parties = new Set(cluster.map((qubit) => PARTY_OF.get(qubit) ?? { weight: 1 }));
  return [...parties].reduce((sum, { weight }) => sum + weight, 0);
}

// The components on these qubits, largest first. Those that share a party count as one.
function clustersOf(graph, qubits) {
  const [tied, present] = [[...graph], setOf(qubits)];
  for (const party of data.parties ?? []) {
    const together = setOf(party.qubits) & present;
    for (const qubit of members(together)) tied[qubit] |= together;
  }
  const sized = componentsOf(tied, qubits).map((cluster) => [sizeOf(cluster), cluster]);
  return sized.sort(([a], [b]) => b - a).map(([, cluster]) => cluster);
}

function sizeText(size) {
  if (data.unit === "qubits") return counted(size, "qubit");
  return data.unit === "weight" ? `weight ${size}` : `${size} ${size === 1 ? "party" : "parties"}`;
}

// Such as "Cluster sizes: 9, 4, 4, 1 (7 times)".
function sizesText(clusters) {
  if (!clusters.length) return "No qubit is left";
  const times = new Map();
  for (const size of clusters.map(sizeOf)) times.set(size, (times.get(size) ?? 0) + 1);
  const parts = [...times].flatMap(([size, n]) => (n > 3 ? `${size} (${n}\u00a0times)` : Array(n).fill(size)));
  const unit = { qubits: "", parties: ", in parties", weight: ", by weight" }[data.unit];
  return `Cluster size${clusters.length === 1 ? "" : "s"}${unit}: ${parts.join(", ")}`;
}
