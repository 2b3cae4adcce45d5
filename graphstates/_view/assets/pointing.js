// Pointing at a text, with the mouse, a finger or the keyboard's focus, marks its qubits.

const pointers = new WeakMap();
let markedDrawing;

function pointsAt(element, drawing, qubits) {
  element.classList.add("points");
  pointers.set(element, [drawing, qubits]);
}

function point(element) {
  const [drawing, qubits] = pointers.get(element?.closest(".points")) ?? [];
  markedDrawing?.mark([]);
  drawing?.mark(qubits);
  markedDrawing = drawing;
}

// A button that was merely clicked keeps the focus, but should not keep the drawing faded.
const pointAtFocus = () => point(document.querySelector(":focus-visible, .points:not(button):focus"));

document.addEventListener("pointerover", ({ target }) => (target.closest(".points") ? point(target) : pointAtFocus()));
document.addEventListener("focusin", pointAtFocus);
document.addEventListener("focusout", () => point(null));
