// The four steps of the protocol, for either choice and any outcomes.

(function () {
  const [PREPARE, DISTRIBUTE, MEASURE, CORRECT] = [0, 1, 2, 3];
  const MOST_NAMES = 24;
  const scene = data.steps;
  const drawing = new Drawing(byId("network"), scene);
  const isAncilla = (qubit) => scene.qubits[qubit].ancilla;
  const hasAncillas = scene.qubits.some(({ ancilla }) => ancilla);
  const wires = scene.edges.filter((edge) => edge.some(isAncilla));
  const network = scene.edges.filter((edge) => !edge.some(isAncilla));
  const joined = new Set(wires.flat());
  const chosen = new Map();

  const currentStep = () => Number(radio("step"));
  const parity = (qubits, outcomes) => qubits.reduce((sum, qubit) => sum ^ outcomes.get(qubit), 0);

  function outcomesOf(protocol) {
    const outcomes = new Map();
    for (const { qubit, fixed } of protocol.measurements) {
      outcomes.set(qubit, fixed ? fixed.constant ^ parity(fixed.from, outcomes) : chosen.get(qubit) ?? 0);
    }
    return outcomes;
  }

  function gatesOf(protocol, outcomes) {
    const gates = protocol.corrections.map(({ qubit, gate, xFrom, zFrom }) => {
      const sequence = [gate, parity(xFrom, outcomes) && "X", parity(zFrom, outcomes) && "Z"];
      return [qubit, sequence.filter(Boolean).join(" ")];
    });
    return new Map(gates.filter(([, text]) => text));
  }

  function story(step, protocol, keep) {
    if (step === PREPARE) {
      const start = "The provider starts every qubit in |+⟩ and applies a CZ gate along every line.";
      return hasAncillas ? `${start} The dashed lines join its ancillas to the darker qubits.` : start;
    }
    if (step === DISTRIBUTE) {
      const kept = hasAncillas ? ", and the ancillas stay behind" : "";
      return `Each party receives one qubit${kept}. From now on no gate can act on two qubits, yet the choice is still open: split the network, or keep it.`;
    }
    if (!protocol.measurements.length) return "Nothing is measured, so the network stays as it is.";
    if (step === CORRECT) {
      const result = keep ? "exactly the network’s own state" : "clusters that share no entanglement";
      return `Each party applies its one-qubit gates. Change an outcome: the gates change, but the result is always ${result}.`;
    }
    const action = keep
      ? "Measuring an ancilla in Z removes it and leaves every other line alone."
      : hasAncillas
        ? "The provider measures its ancillas. That rewires the network without touching it."
        : "The dark qubits are measured. That rewires their neighbours, and they are lost.";
    return `${action} Outcomes are random, and the ringed qubits now need correcting.`;
  }

  function view(step, protocol, outcomes, gates) {
    if (step < MEASURE) return { edges: scene.edges, kinds: (q) => [joined.has(q) && "joined"] };
    const { edges, measurements } = protocol;
    const cut = missingFrom(edges, network);
    if (step === CORRECT) {
      const left = [...scene.qubits.keys()].filter((qubit) => !outcomes.has(qubit));
      const clusters = clustersOf(scene.qubits.length, edges, left);
      return { edges, cut, clusters, kinds: (q) => [outcomes.has(q) && "measured gone"] };
    }
    const results = measurements.map(({ qubit, basis }) => [qubit, `${basis} → ${outcomes.get(qubit)}`, ""]);
    const tags = [...results, ...[...gates].map(([qubit, text]) => [qubit, text, "gate"])];
    return { edges, cut, tags, kinds: (q) => [outcomes.has(q) && "measured", gates.has(q) && "pending"] };
  }

  function showOutcomes(protocol, outcomes) {
    const focused = document.activeElement.dataset.qubit;
    byId("outcomes").replaceChildren();
    for (const { qubit, basis, fixed } of protocol.measurements) {
      const state = { "aria-pressed": outcomes.get(qubit) === 1, "aria-disabled": Boolean(fixed) };
      const button = add(byId("outcomes"), "button", { type: "button", "data-qubit": qubit, ...state });
      add(button, "bdi", {}, scene.qubits[qubit].name);
      button.append(` in ${basis}${fixed ? " must give " : " "}`);
      add(button, "b", {}, outcomes.get(qubit));
      if (focused === String(qubit)) button.focus({ preventScroll: true });
      button.addEventListener("click", () => {
        if (!fixed) chosen.set(qubit, 1 - outcomes.get(qubit));
        update();
      });
    }
  }

  function showCorrections(gates) {
    const groups = new Map(gates.size ? [] : [["none", ["every qubit is right as it is"]]]);
    for (const [qubit, text] of gates) {
      groups.set(text, [...(groups.get(text) ?? []), scene.qubits[qubit].name]);
    }
    byId("corrections").replaceChildren();
    for (const [text, names] of groups) {
      const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
      add(byId("corrections"), "dt", {}, text);
      add(byId("corrections"), "dd", {}, names.slice(0, MOST_NAMES).join(", ") + more);
    }
  }

  function update() {
    const [step, protocol] = [currentStep(), data.choices[radio("choice")]];
    const outcomes = outcomesOf(protocol);
    const gates = gatesOf(protocol, outcomes);
    const shown = view(step, protocol, outcomes, gates);
    drawing.show(shown);
    showOutcomes(protocol, outcomes);
    showCorrections(gates);
    const places = ["All in the provider’s lab", "Each circle is now with its own party", "Measured, but not yet corrected"];
    byId("place").textContent = places[step] ?? sizesText(shown.clusters);
    byId("network").parentElement.classList.toggle("lab", step === PREPARE);
    byId("story").textContent = story(step, protocol, protocol.keeps);
    byId("decision").hidden = step < DISTRIBUTE || data.choices.length < 2;
    byId("results").hidden = step < MEASURE || !outcomes.size;
    byId("back").setAttribute("aria-disabled", step === PREPARE);
    byId("next").setAttribute("aria-disabled", step === CORRECT);
  }

  function advance(by) {
    setRadio("step", Math.min(CORRECT, Math.max(PREPARE, currentStep() + by)));
    update();
  }

  data.choices.forEach(({ name }, value) => {
    const label = add(byId("choices"), "label");
    add(label, "input", { type: "radio", name: "choice", value }).checked = !value;
    add(label, "span", {}, name);
  });
  byId("steps").addEventListener("change", update);
  byId("back").addEventListener("click", () => advance(-1));
  byId("next").addEventListener("click", () => advance(1));
  update();
})();
