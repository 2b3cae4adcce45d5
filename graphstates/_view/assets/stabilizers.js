// The signed generators of a graph state, one row for each qubit.

const MOST_FACTORS = 30;

function showStabilizers(list, drawing, graph, qubits, pending) {
  list.replaceChildren();
  const rows = qubits.map((qubit) => {
    const { sign, factors } = generatorOf(graph, qubit, pending);
    const row = add(list, "li", { class: sign ? "negative" : "" }, sign ? "−" : "+");
    for (const [other, pauli] of factors.slice(0, MOST_FACTORS)) {
      row.append(" ");
      add(add(row, "span", {}, pauli), "sub", { dir: "auto" }, drawing.scene.qubits[other].label);
    }
    if (factors.length > MOST_FACTORS) row.append(` and ${factors.length - MOST_FACTORS} more`);
    pointsAt(row, drawing, factors.map(([other]) => other));
    return row;
  });
  makeOneStop(list, rows);
}
