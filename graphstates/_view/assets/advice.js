// What "Try it" says about a tool and a basis.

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

function hintText(tool, chosen, firstEnd, scene) {
  if (firstEnd !== undefined) return `Now click the other end of the line from ${namesText([firstEnd], scene)}. To cancel, click it again or press Escape.`;
  return tool === "join" && chosen === undefined ? "Click a qubit to add an ancilla that is joined to it." : TOOL_HINTS[tool];
}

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
