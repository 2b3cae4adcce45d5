// A run's outcomes, which the reader may change, and the one gate that each qubit then needs.

function showOutcomes(container, run, drawing, flip) {
  refill(container, "button", () => {
    for (const { qubit, basis, fixed } of run.measurements) {
      const one = has(run.ones, qubit);
      const button = add(container, "button", { type: "button", "aria-pressed": one, "aria-disabled": Boolean(fixed) });
      add(button, "bdi", {}, drawing.scene.qubits[qubit].name);
      button.append(` in ${basis}${fixed ? " must give " : " "}`);
      add(button, "b", {}, Number(one));
      pointsAt(button, drawing, [qubit]);
      if (!fixed) button.addEventListener("click", () => flip(qubit));
    }
  });
}

function showCorrections(container, run, drawing) {
  const groups = new Map();
  for (const [qubit, gate] of run.gates) groups.set(gate, [...(groups.get(gate) ?? []), qubit]);
  container.replaceChildren();
  for (const [gate, qubits] of groups) {
    const row = add(container, "div", { tabindex: 0 });
    add(row, "dt", {}, data.gates[gate].symbol);
    add(row, "dd", { class: "who" }, namesText(qubits, drawing.scene));
    add(row, "dd", { class: "meaning" }, data.gates[gate].meaning);
    pointsAt(row, drawing, qubits);
  }
  if (!groups.size) {
    const row = add(container, "div");
    add(row, "dt", {}, "none");
    add(row, "dd", { class: "who" }, "every qubit is right as it is");
  }
}

// The meaning of each gate in a circuit's diagram and in its text, which has stim's names.
function showGateKey(container, { gates, corrections }) {
  container.replaceChildren();
  for (const gate of new Set([...gates.values(), ...corrections.map(({ gate }) => gate)].filter(Boolean))) {
    const [row, { name, symbol, meaning }] = [add(container, "div"), data.gates[gate]];
    add(row, "dt", {}, symbol);
    add(row, "dd", { class: "meaning" }, meaning + (name === symbol ? "" : ` (${name} in stim)`));
  }
}
