// Helpers for the document. Names only ever reach the page through textContent.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const radio = (name) => document.querySelector(`input[name="${name}"]:checked`).value;

function setRadio(name, value) {
  for (const input of document.getElementsByName(name)) input.checked = input.value === String(value);
}

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function addText(parent, [x, y], size, kind, text) {
  return add(parent, "text", { x, y: y + 0.36 * size, "font-size": size, class: kind }, text);
}

function addRadio(parent, name, value, text) {
  const label = add(parent, "label");
  add(label, "input", { type: "radio", name, value, autocomplete: "off" });
  add(label, "span", { dir: "auto" }, text);
}

// Fills a container afresh, and leaves the keyboard's focus at the same place in it.
function refill(container, selector, fill) {
  const place = [...container.querySelectorAll(selector)].indexOf(document.activeElement);
  container.replaceChildren();
  fill();
  container.querySelectorAll(selector)[place]?.focus({ preventScroll: true });
}

// A long row of things is one stop for the Tab key.
function moveStop(elements, target) {
  elements.forEach((element, i) => element.setAttribute("tabindex", i === target ? 0 : -1));
}

// The same for the rows of a list, with the arrow keys to move between them.
function makeOneStop(list, rows) {
  moveStop(rows, 0);
  list.onkeydown = (event) => {
    const [dx, dy] = ARROWS[event.key] ?? [];
    const next = rows.indexOf(event.target) + dx + dy;
    if (!rows[next] || event.altKey || event.ctrlKey || event.metaKey) return;
    moveStop(rows, next);
    rows[next].focus();
    event.preventDefault();
  };
}

// The invisible marks keep a right-to-left name from reordering its neighbours.
const isolated = (name) => (/[^ -\u058f]/.test(name) ? `\u2068${name}\u2069` : name);

function namesText(qubits, scene, most = 24) {
  const names = qubits.slice(0, most).map((qubit) => isolated(scene.qubits[qubit].name));
  return names.join(", ") + (qubits.length > most ? ` and ${qubits.length - most} more` : "");
}
