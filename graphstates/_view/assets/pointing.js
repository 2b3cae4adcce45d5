// Pointing at a text, with the mouse, a finger or the keyboard's focus, marks its qubits.

const pointers = new WeakMap();
let markedDrawing;
let pointedAt;

function pointsAt(element, drawing, qubits) {
  element.classList.add("points");
  pointers.set(element, [drawing, qubits]);
}

function point(element) {
  const [drawing, qubits] = pointers.get(element?.closest(".points")) ?? [];
  markedDrawing?.mark([]);
  drawing?.mark(qubits);
  if (drawing?.isEnlarged && !drawing.shows(qubits)) drawing.scrollTo(qubits);
  [markedDrawing, pointedAt] = [drawing, drawing && element.closest(".points")];
  byId("peek").replaceChildren();
  showPeek();
}

// While marked qubits are out of sight, a copy of their part of the drawing floats over the page.
function showPeek() {
  const [peek, [drawing, qubits]] = [byId("peek"), pointers.get(pointedAt) ?? []];
  const { top, bottom } = pointedAt?.getBoundingClientRect() ?? {};
  peek.hidden = !drawing || bottom <= 0 || top >= innerHeight || drawing.shows(qubits);
  if (peek.hidden) return;
  peek.className = top + bottom > innerHeight ? "above" : "below";
  if (!peek.firstChild) peek.append(closeUp(drawing, qubits));
}

function closeUp({ svg, scene }, qubits) {
  const copy = add(byId("peek"), "div", { inert: "" });
  const view = copy.appendChild(svg.cloneNode(true));
  // The margin has room for a name beside a qubit, and shows some of the surroundings.
  const margin = 60;
  const [[left, right], [top, bottom]] = spansOf(qubits.map((qubit) => scene.qubits[qubit].at));
  for (const name of ["id", "style"]) view.removeAttribute(name);
  view.setAttribute("class", "marking");
  view.setAttribute("viewBox", [left - margin, top - margin / 2, right - left + 2 * margin, bottom - top + margin].join(" "));
  return copy;
}

// A button that was merely clicked keeps the focus, but should not keep the drawing faded.
const pointAtFocus = () => point(document.querySelector(":focus-visible, .points:not(button):focus"));

document.addEventListener("pointerover", ({ target }) => (target.closest(".points") ? point(target) : pointAtFocus()));
document.addEventListener("focusin", pointAtFocus);
document.addEventListener("focusout", () => point(null));
document.addEventListener("keydown", ({ key }) => key === "Escape" && point(null));
document.addEventListener("scroll", showPeek);
