// Draws a scene into an svg element.

const LABEL_SIZE = 9;
const SMALLEST_PIXELS = devicePixelRatio < 2 ? 7 : 5.5;
const MOST_EDGES = 4000;
const MOST_BENT = 400;

// The least and the greatest coordinate, for x and for y.
const spansOf = (points) => [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
const middleOf = (points) => spansOf(points).map(([least, greatest]) => (least + greatest) / 2);

class Drawing {
  constructor(svg) {
    this.svg = svg;
    this.zoom = svg.closest("figure").querySelector(".zoom");
    this.zoom.addEventListener("click", () => this.enlarge(!this.isEnlarged));
    svg.closest("figure").addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !event.defaultPrevented && this.isEnlarged) this.enlarge(false);
    });
    new ResizeObserver(([{ contentRect }]) => this.keepLegible(contentRect)).observe(svg);
  }

  get isEnlarged() {
    return this.svg.parentElement.classList.contains("enlarged");
  }

  enlarge(enlarged) {
    const frame = this.svg.parentElement;
    frame.classList.toggle("enlarged", enlarged);
    this.zoom.setAttribute("aria-pressed", enlarged);
    // The arrow keys scroll a frame that has the focus.
    if (enlarged) frame.tabIndex = 0;
    else frame.removeAttribute("tabindex");
    this.scrollTo(range(this.qubits.length));
    frame.parentElement.scrollIntoView({ block: "nearest" });
  }

  // Where these qubits are on the screen.
  screenPoints(qubits) {
    const { a: scale, e: left, f: top } = this.svg.getScreenCTM();
    return qubits.map((qubit) => this.scene.qubits[qubit].at).map(([x, y]) => [left + scale * x, top + scale * y]);
  }

  // Scrolls an enlarged drawing to where it shows the most of these qubits.
  scrollTo(qubits) {
    const frame = this.svg.parentElement;
    const { left, top, width, height } = frame.getBoundingClientRect();
    const points = this.screenPoints(qubits);
    const around = ([x, y]) => points.filter(([u, v]) => Math.abs(u - x) < width / 2 && Math.abs(v - y) < height / 2);
    const most = [middleOf(points), ...points].map(around).reduce((best, some) => (some.length > best.length ? some : best));
    const [x, y] = middleOf(most);
    frame.scrollBy(x - left - width / 2, y - top - height / 2);
  }

  // Whether the reader can see all of these qubits, within the frame and within the screen.
  shows(qubits) {
    const { left, right, top, bottom } = this.svg.parentElement.getBoundingClientRect();
    const seen = ([x, y]) => x > left && x < right && y > Math.max(top, 0) && y < Math.min(bottom, innerHeight);
    return this.screenPoints(qubits).every(seen);
  }

  setScene(scene) {
    const { svg } = this;
    this.scene = scene;
    this.paths = new Map();
    svg.replaceChildren();
    svg.setAttribute("viewBox", [...scene.corner, ...scene.size].join(" "));
    svg.style.setProperty("--enlarged", `${Math.max(1.5, 15 / scene.radius) * scene.size[0]}px`);
    svg.style.setProperty("--legible-height", `${scene.size[1]}px`);
    svg.style.maxWidth = `max(${1.7 * scene.size[0]}px, var(--enlarged))`;
    this.lines = add(svg, "g", { class: "lines" });
    // These stay from one view to the next, so that the keyboard's focus does too.
    this.qubits = scene.qubits.map((qubit) => this.addQubit(qubit));
    this.names = scene.qubits.map((qubit) => qubit.labelAt && this.addName(qubit));
    this.tags = add(svg, "g");
  }

  addQubit({ at, ancilla, name, label }) {
    const { radius, ancillaRadius: half, inside } = this.scene;
    const [cx, cy] = at;
    const group = add(this.svg, "g", { class: "qubit" });
    add(group, "title", {}, name);
    add(group, "circle", { class: "ring", cx, cy, r: ancilla ? 1.65 * half : Math.max(1.35 * radius, radius + 3.2) });
    if (ancilla) {
      add(group, "rect", { class: "body", x: cx - half, y: cy - half, width: 2 * half, height: 2 * half });
      addText(group, at, Math.min(1.1, 2.5 / label.length) * half * 0.9, "ancilla-name", label);
    } else {
      add(group, "circle", { class: "body", cx, cy, r: radius });
      if (inside) addText(group, at, inside, "name", label);
    }
    return group;
  }

  addName({ labelAt, label, leader }) {
    const group = add(this.svg, "g", { class: "outside" });
    if (leader) add(group, "path", { class: "leader", d: `M${leader[0]}L${leader[1]}` });
    addText(group, labelAt, LABEL_SIZE, "name", label);
    return group;
  }

  // Text too small to read is hidden, and then the reader may enlarge the drawing.
  keepLegible(box) {
    const { size, inside, radius } = this.scene;
    const scale = Math.min(box.width / size[0], box.height / size[1]);
    const tiny = scale * Math.min(LABEL_SIZE, inside ?? LABEL_SIZE) < SMALLEST_PIXELS;
    this.svg.classList.toggle("tiny", tiny);
    this.zoom.hidden = !tiny && scale * radius >= 10 && !this.isEnlarged;
  }

  // Edges that were there `before` are dotted. `kinds` gives each qubit's classes, `tags` are
  // [qubit, text, class] to write beside it, and the wires of the `chosen` ancilla stand out.
  show({ graph, before = [], clusters = [], kinds = () => [], tags = [], chosen }) {
    const [colours, numbers] = [new Map(), new Map()];
    // The matrices deal out their colours by the number of qubits too, whatever sizes count.
    [...clusters].sort((a, b) => b.length - a.length || a[0] - b[0]).forEach((cluster, i) => {
      for (const qubit of cluster) {
        colours.set(qubit, cluster.length > 1 ? data.palette[i % data.palette.length] : null);
        numbers.set(qubit, i);
      }
    });
    const cut = edgesOf(before.map((around, qubit) => around & ~graph[qubit]));
    const complete = this.showEdges(edgesOf(graph), cut, colours, chosen);
    this.qubits.forEach((group, qubit) => {
      const colour = colours.get(qubit);
      const own = [this.scene.qubits[qubit].ancilla && "ancilla", colour && "clustered", colour === null && "lone"];
      group.setAttribute("class", ["qubit", ...own, ...kinds(qubit)].filter(Boolean).join(" "));
      group.dataset.cluster = numbers.get(qubit) ?? "";
      group.style.setProperty("--fill", colour?.fill ?? "");
      group.style.setProperty("--text", colour?.ink ?? "");
    });
    this.tags.replaceChildren();
    for (const [qubit, text, kind] of tags) {
      const { at, tagAt, ancilla } = this.scene.qubits[qubit];
      const offset = this.scene.radius + 2;
      const size = kind === "basis" && ancilla ? this.scene.ancillaRadius : LABEL_SIZE;
      // One letter always finds room.
      const spot = tagAt ?? (text.length === 1 && [at[0] + offset, at[1] - offset]);
      if (spot) addText(this.tags, spot, size, `tag ${kind}`, text);
    }
    return complete;
  }

  // False if there are too many to draw.
  showEdges(edges, cut, colours, chosen) {
    const { radius, qubits } = this.scene;
    const isWire = (edge) => !colours.has(edge[0]) && edge.some((end) => qubits[end].ancilla);
    const drawable = (some) => (some.length > MOST_EDGES ? [] : some);
    const [wires, links] = [drawable(edges.filter(isWire)), drawable(edges.filter((edge) => !isWire(edge)))];
    const crowding = Math.max(1, links.length / (2 * qubits.length));
    const mayBend = wires.length <= MOST_BENT && (crowding === 1 || links.length <= MOST_BENT);
    const line = (edge, attributes) => add(this.lines, "path", { d: this.path(edge, mayBend), ...attributes });
    this.lines.replaceChildren();
    for (const edge of links.filter(([u]) => colours.get(u))) {
      line(edge, { stroke: colours.get(edge[0]).glow, "stroke-width": 2.9 * radius });
    }
    const lost = cut.filter((edge) => !edge.some((end) => qubits[end].ancilla));
    if (lost.length <= qubits.length) for (const edge of lost) line(edge, { class: "cut" });
    const width = Math.max(0.5, Math.min(1.5, radius / 4) / crowding ** 0.6);
    for (const edge of links) {
      const stroke = colours.get(edge[0])?.fill ?? "#7d8896";
      line(edge, { class: "link", stroke, "stroke-width": width, opacity: crowding ** -0.4, "data-ends": edge });
    }
    for (const edge of wires) {
      const kinds = ["wire", wires.length > 40 && "many", chosen !== undefined && (edge.includes(chosen) ? "chosen" : "other")];
      line(edge, { class: kinds.filter(Boolean).join(" "), "data-ends": edge });
    }
    return wires.length + links.length === edges.length;
  }

  path([u, v], mayBend) {
    const key = `${u} ${v} ${mayBend}`;
    if (!this.paths.has(key)) this.paths.set(key, edgePath(this.scene, u, v, mayBend));
    return this.paths.get(key);
  }

  // Rings these qubits, and fades the others.
  mark(qubits) {
    const marked = new Set(qubits);
    this.svg.classList.toggle("marking", marked.size > 0);
    for (const groups of [this.qubits, this.names]) {
      groups.forEach((group, qubit) => group?.toggleAttribute("data-marked", marked.has(qubit)));
    }
  }
}
