// A design as a circuit: stim's text, which holds for every outcome, and a diagram of one run.

const [MOST_ROWS, MOST_DRAWN_GATES] = [64, 400];
const [ROW, COLUMN] = [24, 13];

function circuitText(resource, { measurements, corrections }, scene) {
  const lines = [];
  const line = (gate, targets) => targets.length && lines.push(`${gate} ${targets.join(" ")}`);
  line("RX", range(resource.length));
  line("CZ", edgesOf(resource).flat());
  for (const { qubit, basis } of measurements) line(`M${basis}`, [qubit]);
  data.gates.forEach(({ name }, number) => {
    if (number) line(name, corrections.filter(({ gate }) => gate === number).map(({ qubit }) => qubit));
  });
  measurements.forEach((measurement, i) => {
    const flipped = corrections.filter(({ zFrom }) => has(zFrom, measurement.qubit));
    line("CZ", flipped.map(({ qubit }) => `rec[${i - measurements.length}] ${qubit}`));
  });
  scene.qubits.forEach(({ name }, qubit) => name === String(qubit) || lines.push(`# qubit ${qubit} is ${name}`));
  return lines.join("\n");
}

// CZ gates commute, so each may take the first column in which it covers no other.
function columnsOf(edges) {
  const columns = [];
  for (const edge of edges) {
    const free = columns.find((column) => column.at(-1)[1] < edge[0]);
    if (free) free.push(edge);
    else columns.push([edge]);
  }
  return columns;
}

// False if the circuit is too large for a diagram.
function drawCircuit(svg, resource, run, scene) {
  const edges = edgesOf(resource);
  svg.replaceChildren();
  if (resource.length > MOST_ROWS || edges.length > MOST_DRAWN_GATES) return false;
  const columns = columnsOf(edges);
  const y = (qubit) => ROW * (qubit + 0.5);
  const start = 36 + 8 * Math.max(...scene.qubits.map(({ label }) => label.length));
  const measuring = start + COLUMN * (columns.length + 1) + 34;
  const correcting = measuring + 66;
  const bases = new Map(run.measurements.map(({ qubit, basis }) => [qubit, basis]));
  svg.setAttribute("width", correcting + 50);
  svg.setAttribute("height", ROW * resource.length);

  function box(x, qubit, kind, text) {
    const [group, width] = [add(svg, "g", { class: kind }), 12 + 8 * text.length];
    add(group, "rect", { x: x - width / 2, y: y(qubit) - 9, width, height: 18, rx: 3 });
    addText(group, [x, y(qubit)], 12, "", text);
  }

  scene.qubits.forEach(({ label }, qubit) => {
    addText(svg, [start - 30, y(qubit)], 12, "row-name", label);
    addText(svg, [start - 13, y(qubit)], 12, "", "|+⟩");
    add(svg, "path", { class: "rail", d: `M${start},${y(qubit)}H${bases.has(qubit) ? measuring : correcting + 48}` });
    if (bases.has(qubit)) box(measuring, qubit, "meter", `${bases.get(qubit)} → ${Number(has(run.ones, qubit))}`);
    if (run.gates.has(qubit)) box(correcting, qubit, "fix", data.gates[run.gates.get(qubit)].symbol);
  });
  columns.forEach((column, i) => {
    const x = start + COLUMN * (i + 1);
    for (const edge of column) {
      add(svg, "path", { class: "cz", d: `M${x},${y(edge[0])}V${y(edge[1])}` });
      for (const end of edge) add(svg, "circle", { cx: x, cy: y(end), r: 3.2 });
    }
  });
  return true;
}
