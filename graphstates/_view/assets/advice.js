// What "Try it" says about a tool, a basis and a result.

const TOOL_HINTS = {
  join: "Click a qubit to join it to the ringed ancilla, and again to part them. To join two ancillas, use “Edit lines”.",
  edge: "Click two qubits to add or remove the line between them. Either may be an ancilla.",
  complement: "Click a qubit to flip every pair of its neighbours. This local complementation takes only one-qubit gates.",
  measure: "Click a qubit to measure it in X, again for Y, then Z, then not at all. A measured qubit is lost.",
};
const BASIS_RULES = {
  X: "X measures the parity of the joined qubits, Z⊗…⊗Z. Joined to a single qubit, it cuts that one loose from all its neighbours.",
  Y: "Y flips every pair of joined qubits: a line between them vanishes, and a missing line appears.",
  Z: "Z just removes the ancilla. Whatever it is joined to, the network stays as it was.",
  "": "Left unmeasured, it is one more qubit of the result.",
};

function ruleText({ graph, bases }, ancilla) {
  if (ancilla === undefined) return "There is no ancilla. Add one, or measure the network’s own qubits.";
  const acts = (qubit) => ["X", "Y"].includes(bases[qubit]);
  const coupled = acts(ancilla) && members(graph[ancilla] & ~OWN).some(acts);
  if (!coupled) return BASIS_RULES[bases[ancilla]];
  return "Joined ancillas act together. Two of them, both in X, flip every pair with one qubit from each one’s set.";
}

function wiringText({ graph }, ancilla, scene) {
  if (!graph[ancilla]) return "Click qubits, or use the arrow keys and Space.";
  return `${scene.qubits[ancilla].label} is joined to ${namesText(members(graph[ancilla]), scene, 8)}.`;
}

function complementText(before, after, qubit, scene) {
  const [name, around] = [namesText([qubit], scene), members(before.graph[qubit])];
  if (around.length < 2) return `${name} has no pair of neighbours, so nothing changes.`;
  const turned = range(before.bases.length).filter((other) => before.bases[other] !== after.bases[other]);
  const bases = turned.length ? ` The basis of ${namesText(turned, scene, 6)} turned along.` : "";
  const [centre, other] = [AT_CENTRE, AROUND].map((gate) => data.gates[gate].symbol);
  return `That was ${centre} on ${name} and ${other} on ${namesText(around, scene, 8)}.${bases} The clusters stay the same.`;
}

// The optimum is proven only for one ancilla on the page's own network.
function scoreOf(design, { clusters, measured }) {
  const [largest, ancillas] = [clusters[0]?.length ?? 0, ancillasOf(design)];
  const yours = `Your largest cluster has ${counted(largest, "qubit")}.`;
  if (!isNetwork(design.graph)) return { text: `${yours} The lines are no longer those of the page’s network.` };
  const lost = members(measured & OWN).length;
  if (lost) return { text: `${yours} It cost ${lost} of the network’s own.` };
  if (measured !== setOf(ancillas)) return { text: yours };
  if (ancillas.length === 1 && largest === data.best.value) {
    return { won: true, text: `Optimal! One ancilla cannot get the largest cluster below ${largest}.` };
  }
  const { rival } = data;
  if (!rival || ancillas.length < 2) return { text: `${yours} One ancilla can reach ${data.best.value}.` };
  const won = largest <= rival.value && ancillas.length <= rival.ancillas;
  return { won, text: `${yours} The protocol above reaches ${rival.value} with ${rival.ancillas} ancillas.` };
}
