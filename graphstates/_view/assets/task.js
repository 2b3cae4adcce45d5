// The reader's task, with the groups or the parties that it is about.

function showTask(board) {
  const { task, parties, choices } = data;
  if (task) byId("task").textContent = task.text;
  const groups = (task?.groupings ?? []).flatMap((grouping, choice) =>
    grouping.map((qubits, i) => [task.isShared ? `${isolated(choices[choice].name)}, group ${i + 1}` : `Group ${i + 1}`, qubits]),
  );
  const notable = (parties ?? []).filter(({ weight, qubits }) => weight > 1 || qubits.length > 1);
  const weighed = notable.map(({ name, weight, qubits }) => [isolated(name) + (data.unit === "weight" ? `, weight ${weight}` : ""), qubits]);
  const rows = [...groups, ...weighed].map(([title, qubits]) => {
    const row = add(byId("given"), "li");
    add(row, "strong", {}, `${title}: `);
    row.append(namesText(qubits, board.scene));
    pointsAt(row, board, qubits);
    return row;
  });
  makeOneStop(byId("given"), rows);
  byId("given-title").textContent = parties ? "The parties (any other qubit counts 1)" : "The groups";
  byId("given-box").hidden = !rows.length;
  byId("given-box").open = rows.length <= 6;
}
