// The drawing on which the reader picks qubits, with the mouse or the keyboard.

class Board extends Drawing {
  constructor(svg, pick) {
    super(svg);
    this.pick = pick;
  }

  setScene(scene) {
    refill(this.svg, ".qubit", () => {
      super.setScene(scene);
      moveStop(this.qubits, 0);
    });
    this.qubits.forEach((group, qubit) => {
      group.addEventListener("click", () => this.press(qubit));
      // The Tab key scrolls only after this event.
      group.addEventListener("focus", () => requestAnimationFrame(() => group.matches(":focus-visible") && this.bringIntoSight(qubit)));
      group.addEventListener("keydown", (event) => {
        if (event.altKey || event.ctrlKey || event.metaKey) return;
        if (event.key in ARROWS) this.moveFocus(this.neighbour(qubit, ARROWS[event.key]));
        else if (event.key === " " || event.key === "Enter") this.press(qubit);
        else return;
        event.preventDefault();
      });
    });
  }

  // `checked` tells whether a qubit's box is ticked, or gives null for a qubit that is a button.
  setRoles(checked) {
    this.qubits.forEach((group, qubit) => {
      const state = checked(qubit);
      group.setAttribute("role", state === null ? "button" : "checkbox");
      group.ariaChecked = state;
    });
  }

  press(qubit) {
    this.moveFocus(qubit);
    this.pick(qubit);
  }

  moveFocus(qubit) {
    moveStop(this.qubits, qubit);
    this.qubits[qubit].focus({ preventScroll: true });
  }

  // The board scrolls by itself, because Firefox takes a focused group to lie in the top left corner.
  bringIntoSight(qubit) {
    if (this.shows([qubit])) return;
    this.scrollTo([qubit]);
    if (!this.shows([qubit])) scrollBy(0, this.screenPoints([qubit])[0][1] - innerHeight / 2);
  }

  // Up and down go by the picture. Left and right go in the graph's order, so they reach every qubit.
  neighbour(qubit, [dx, dy]) {
    const { qubits } = this.scene;
    if (dx) return (qubit + dx + qubits.length) % qubits.length;
    const [x, y] = qubits[qubit].at;
    const cost = (other) => {
      const ahead = (qubits[other].at[1] - y) * dy;
      return ahead > 1 ? ahead + 2 * Math.abs(qubits[other].at[0] - x) : Infinity;
    };
    return range(qubits.length).reduce((best, other) => (cost(other) < cost(best) ? other : best), qubit);
  }
}
