// "Try it": the reader's controls, and everything that follows from the design.

const NEXT_BASIS = { "": "X", X: "Y", Y: "Z", Z: "" };
const MOST_UNDONE = 200;
const TOO_MANY_LINES = "Too many lines to draw.";

class TryIt {
  // `pageDesign` gives the protocol that the steps above now show.
  constructor(changed, pageDesign) {
    this.changed = changed;
    this.earlier = [];
    this.board = new Board(byId("board"), (qubit) => this.pick(qubit));
    this.result = new Drawing(byId("yours"));
    byId("boards").style.setProperty("--legible-width", `${Math.max(340, 0.85 * data.scene.size[0] + 24)}px`);
    byId("stabilizer-box").open = data.size <= 200;
    byId("circuit-box").open = data.size <= 20;
    const wired = (wanted) => withToggled(this.design, this.chosen, this.design.graph[this.chosen] ^ wanted);
    const moves = {
      "add-ancilla": () => withAncilla(this.design),
      "remove-ancilla": () => withoutAncilla(this.design, this.chosen),
      "join-none": () => wired(0n),
      "join-all": () => wired(this.design.graph[this.chosen] | OWN),
      "join-best": bestDesign,
      "load-protocol": pageDesign,
      erase: () => ({ ...this.design, graph: this.design.graph.map(() => 0n) }),
      reset: firstDesign,
    };
    for (const [id, move] of Object.entries(moves)) this.onPress(id, () => this.change(move()));
    this.onPress("undo", () => {
      this.show(...this.earlier.pop());
      this.changed();
    });
    byId("join-best").hidden = !data.best;
    // This listener captures, so that one Escape does not also close an enlarged board.
    addEventListener("keydown", (event) => event.key === "Escape" && this.cancelLine(event), { capture: true });
    byId("tools").addEventListener("change", () => this.showBoard());
    byId("ancillas").addEventListener("change", () => this.choose(Number(radio("ancilla"))));
    byId("bases").addEventListener("change", () => this.change(withBasis(this.design, this.chosen, radio("basis"))));
    byId("moments").addEventListener("change", () => this.showDetails());
    for (const id of ["stabilizer-box", "circuit-box"]) byId(id).addEventListener("toggle", () => this.showDetails());
  }

  // A button that is `disabled` outright would drop the keyboard's focus.
  onPress(id, action) {
    byId(id).addEventListener("click", () => byId(id).ariaDisabled === "true" || action());
  }

  pick(qubit) {
    const [tool, { design, firstEnd }] = [radio("tool"), this];
    if (tool === "measure") {
      this.change(withBasis(design, qubit, NEXT_BASIS[design.bases[qubit]]));
    } else if (tool === "complement") {
      if (members(design.graph[qubit]).length > 1) this.change(complemented(design, qubit));
      byId("hint").textContent = complementText(design, this.design, qubit, this.board.scene);
    } else if (tool === "edge") {
      if (firstEnd === undefined) this.showBoard(qubit);
      else if (firstEnd === qubit) this.showBoard();
      else this.change(withToggled(design, firstEnd, bit(qubit)));
    } else if (qubit >= data.size) {
      this.choose(qubit);
    } else {
      const equipped = this.chosen === undefined ? withAncilla(design) : design;
      this.change(withToggled(equipped, this.chosen ?? data.size, bit(qubit)));
    }
  }

  cancelLine(event) {
    if (this.firstEnd === undefined) return;
    event.preventDefault();
    this.showBoard();
  }

  choose(ancilla) {
    this.chosen = ancilla;
    this.showBoard();
  }

  change(design) {
    this.showUndoably(design);
    this.changed();
  }

  // A move that changes nothing leaves nothing to undo.
  showUndoably(design) {
    if (this.design && !sameDesign(design, this.design)) {
      this.earlier = [...this.earlier.slice(-MOST_UNDONE), [this.design, this.chosen]];
    }
    this.show(design);
  }

  show(design, chosen) {
    if (design.graph.length !== this.design?.graph.length) {
      const ancillas = ancillasOf(design);
      const scene = sceneWithBench(ancillas.length);
      this.chosen = ancillas.at(-1);
      for (const drawing of [this.board, this.result]) drawing.setScene(scene);
      byId("ancillas").replaceChildren();
      for (const ancilla of ancillas) addRadio(byId("ancillas"), "ancilla", ancilla, scene.qubits[ancilla].label);
    }
    this.design = design;
    this.chosen = chosen ?? this.chosen;
    this.run = runOf(protocolOf(design.graph, design.bases), design.ones);
    this.showBoard();
    this.showResult();
    this.showDetails();
  }

  // `firstEnd` is the qubit at which the reader has begun an edge.
  showBoard(firstEnd) {
    const { design, chosen, board } = this;
    const [{ graph, bases }, tool] = [design, radio("tool")];
    this.firstEnd = firstEnd;
    const ringed = tool === "edge" ? firstEnd : chosen;
    board.setRoles((q) => (tool === "join" && q < data.size ? has(graph[chosen] ?? 0n, q) : null));
    const complete = board.show({
      graph,
      chosen: tool === "join" ? chosen : undefined,
      kinds: (q) => [graph[q] & ~OWN && "joined", bases[q] && "measured", q === ringed && "ringed"],
      tags: bases.flatMap((basis, qubit) => (basis ? [[qubit, basis, "basis"]] : [])),
    });
    setRadio("ancilla", chosen);
    setRadio("basis", bases[chosen]);
    byId("hint").textContent = hintText(tool, chosen, firstEnd, board.scene);
    byId("wiring").textContent = complete ? wiringText(design, chosen, board.scene) : TOO_MANY_LINES;
    byId("rule").textContent = ruleText(design, chosen);
    byId("bases").disabled = chosen === undefined;
    for (const id of ["remove-ancilla", "join-none", "join-all"]) byId(id).ariaDisabled = chosen === undefined;
    byId("add-ancilla").ariaDisabled = ancillasOf(design).length === data.ancillas.length;
    byId("undo").ariaDisabled = !this.earlier.length;
  }

  showResult() {
    const { design, run, result } = this;
    const { graph, clusters, measured } = run;
    const complete = result.show({ graph, before: design.graph, clusters, kinds: (q) => [has(measured, q) && "measured gone"] });
    const { kind, text } = verdictOf(design, run, result.scene);
    byId("your-sizes").textContent = sizesText(clusters) + (complete ? "" : `. ${TOO_MANY_LINES}`);
    byId("score").textContent = text;
    byId("score").className = kind;
    showOutcomes(byId("your-outcomes"), run, result, (qubit) => this.change({ ...design, ones: design.ones ^ bit(qubit) }));
    showCorrections(byId("your-corrections"), run, result);
  }

  showDetails() {
    const { design, run, board } = this;
    if (byId("stabilizer-box").open) {
      const moment = radio("moment");
      const state = moment === "prepared" ? [board, design.graph, range(design.graph.length)] : [this.result, run.graph, run.left];
      showStabilizers(byId("stabilizers"), ...state, moment === "measured" ? run.gates : new Map());
    }
    if (byId("circuit-box").open) {
      const drawn = drawCircuit(byId("circuit"), design.graph, run, board.scene);
      byId("diagram").hidden = !drawn;
      byId("no-diagram").hidden = drawn;
      showGateKey(byId("gate-key"), run);
      byId("stim").textContent = circuitText(design.graph, run, board.scene);
    }
  }
}
