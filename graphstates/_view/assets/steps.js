// The four steps of the protocol, for any of the provider's choices and any outcomes.

const [PREPARE, DISTRIBUTE, MEASURE, CORRECT] = [0, 1, 2, 3];

class Steps {
  constructor(changed) {
    const { scene } = data;
    this.changed = changed;
    this.ancillas = setOf(range(scene.qubits.length).slice(data.size));
    this.choices = data.choices.map(({ edges, measurements, corrections, ...rest }) => ({
      ...rest,
      graph: graphOf(scene.qubits.length, edges),
      measurements: measurements.map((m) => ({ ...m, fixed: m.fixed && { ...m.fixed, from: setOf(m.fixed.from) } })),
      corrections: corrections.map((c) => ({ ...c, xFrom: setOf(c.xFrom), zFrom: setOf(c.zFrom) })),
    }));
    // A menu opens where its reader has something to decide.
    const isMenu = this.choices.filter(({ keeps }) => !keeps).length > 1;
    this.start = { step: isMenu ? DISTRIBUTE : PREPARE, choice: 0, ones: 0n };
    this.drawing = new Drawing(byId("network"));
    this.drawing.setScene(scene);
    this.choices.forEach(({ name }, i) => addRadio(byId("choices"), "choice", i, name));
    byId("ancilla-names").textContent = this.namesNote();
    this.listen();
  }

  // A saved protocol and the command's summary have longer names, which do not fit in a square.
  namesNote() {
    const pairs = data.protocolNames.map((name, i) => [data.ancillas[i], name]).filter(([short, name]) => short !== name);
    const texts = pairs.slice(0, 2).map(([short, name]) => `${short} for ${isolated(name)}`);
    return texts.length ? `This page writes ${texts.join(", ")}${pairs.length > 2 ? ", and so on" : ""}.` : "";
  }

  listen() {
    const advance = (by) => this.change({ step: Math.min(CORRECT, Math.max(PREPARE, this.state.step + by)) });
    byId("back").addEventListener("click", () => advance(-1));
    byId("next").addEventListener("click", () => advance(1));
    byId("step-tabs").addEventListener("change", () => this.change({ step: Number(radio("step")) }));
    const choose = ({ target }) => {
      const { step } = this.state;
      if (target.name) this.change({ choice: Number(target.value), step: step < MEASURE ? CORRECT : step });
    };
    byId("choices").addEventListener("click", choose);
    // A browser sends no click for a key on the choice that is already selected.
    byId("choices").addEventListener("keydown", (event) => {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      choose(event);
    });
  }

  change(part) {
    this.show({ ...this.state, ...part });
    this.changed();
  }

  show(state) {
    this.state = state;
    const { step, choice, ones } = state;
    const run = runOf(this.choices[choice], ones);
    setRadio("step", step);
    setRadio("choice", choice);
    this.drawing.show(this.view(step, run));
    showOutcomes(byId("outcomes"), run, this.drawing, (qubit) => this.change({ ones: ones ^ bit(qubit) }));
    showCorrections(byId("corrections"), run, this.drawing);
    const measuring = `${run.measured ? "Measured" : "Nothing is measured"}, ${run.gates.size ? "but not yet corrected" : "and nothing needs correcting"}`;
    const places = ["All in the provider’s lab", "Each circle is now with its party", measuring];
    byId("place").textContent = places[step] ?? sizesText(run.clusters);
    byId("network").parentElement.classList.toggle("lab", step === PREPARE);
    byId("story").textContent = this.story(step, run);
    byId("decision").hidden = step < DISTRIBUTE || this.choices.length < 2;
    byId("results").hidden = step < MEASURE || !(run.measured || run.gates.size);
    byId("back").setAttribute("aria-disabled", step === PREPARE);
    byId("next").setAttribute("aria-disabled", step === CORRECT);
  }

  view(step, { graph, measurements, measured, ones, gates, clusters }) {
    const before = RESOURCE;
    if (step < MEASURE) return { graph: before, kinds: (q) => [before[q] & this.ancillas && "joined"] };
    if (step === CORRECT) return { graph, before, clusters, kinds: (q) => [has(measured, q) && "measured gone"] };
    const tags = [
      ...measurements.map(({ qubit, basis }) => [qubit, `${basis} → ${Number(has(ones, qubit))}`, ""]),
      ...[...gates].map(([qubit, gate]) => [qubit, data.gates[gate].symbol, "gate"]),
    ];
    return { graph, before, tags, kinds: (q) => [has(measured, q) && "measured", gates.has(q) && "pending"] };
  }

  story(step, { measurements, measured, keeps, gates, clusters }) {
    if (step === PREPARE) {
      const start = "The provider starts every qubit in |+⟩ and applies a CZ gate along every line.";
      const wires = RESOURCE.slice(0, data.size).some((around) => around & this.ancillas) ? " The dashed lines join its ancillas to the darker qubits." : "";
      const other = isNetwork(RESOURCE) ? "" : " The lines are not yet the network’s: measurements and one-qubit gates can make it from them.";
      return start + wires + other;
    }
    if (step === DISTRIBUTE) {
      const kept = this.ancillas ? ", and the ancillas stay behind" : "";
      const open = this.choices.length > 1 ? ", yet the choice is still open. Make it below" : "";
      return `The qubits go to their parties${kept}. From now on no gate acts on two qubits${open}.`;
    }
    if (!measured) return `Nothing is measured, so ${gates.size ? "one-qubit gates do all the work" : "the network stays as it is"}.`;
    const random = measurements.filter(({ fixed }) => !fixed).length;
    if (step === CORRECT) {
      const split = clusters.length > 1 ? "these clusters, which share no entanglement" : "the graph state drawn here";
      const change = random ? "Change an outcome: the gates may change, but the result is always" : "The result is";
      return `Each qubit needs at most one gate. ${change} ${keeps ? "exactly the network’s graph state" : split}.`;
    }
    const onlyZ = measurements.every(({ basis }) => basis === "Z");
    let action = "The provider measures its ancillas. That can rewire the network without touching it.";
    if (measured & ~this.ancillas) action = `The dark qubits are measured, and are lost. ${onlyZ ? "In Z, that removes their lines and leaves all others alone" : "That can rewire what is near them"}.`;
    else if (onlyZ) action = "Measuring an ancilla in Z removes it and leaves every other line alone.";
    const chance = random === measurements.length ? "Outcomes are random" : random ? "Some outcomes are random" : "The outcomes are certain";
    return `${action} ${chance}. ${gates.size ? "The ringed qubits now need correcting" : "With these, no qubit needs correcting"}.`;
  }
}
