// The course of an edge. The scene knows those of the protocol, but the reader may draw any other.

const BENDS = [1, -1, 1.5, -1.5, 2.2, -2.2, 3, -3, 4.5, -4.5];

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const share = Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)));
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}

function pointsAlong(a, control, b) {
  return Array.from({ length: 9 }, (_, step) => {
    const t = step / 8;
    return [0, 1].map((i) => (1 - t) ** 2 * a[i] + 2 * t * (1 - t) * control[i] + t * t * b[i]);
  });
}

// An edge through a qubit would look like two edges, so it bends around, within the frame.
function edgePath(scene, u, v, mayBend) {
  const [a, b] = [scene.qubits[u].at, scene.qubits[v].at];
  const room = scene.qubits[u].ancilla && scene.qubits[v].ancilla ? 1.6 * scene.ancillaRadius : 1.2 * scene.radius;
  const line = `M${a}L${b}`;
  const known = (v < data.size || scene === data.scene) && scene.bends[`${u} ${v}`];
  if (known) return `M${a}Q${[0, 1].map((i) => (a[i] + b[i]) / 2 + known[i])} ${b}`;
  if (!mayBend) return line;
  const within = (reach, points) => points.filter((at) => distanceToSegment(at, a, b) < reach);
  const near = within(8 * room, scene.qubits.map(({ at }) => at).filter((at) => at !== a && at !== b));
  if (!within(room, near).length) return line;
  const scale = (2.6 * room) / Math.hypot(b[0] - a[0], b[1] - a[1]);
  const options = BENDS.map((bend) => {
    const [dx, dy] = [(a[1] - b[1]) * scale * bend, (b[0] - a[0]) * scale * bend];
    const control = [(a[0] + b[0]) / 2 + dx, (a[1] + b[1]) / 2 + dy];
    const path = pointsAlong(a, control, b);
    const gap = (at) => Math.min(...path.slice(1).map((p, i) => distanceToSegment(at, path[i], p)));
    const outside = path[4].some((value, i) => value < scene.corner[i] || value > scene.corner[i] + scene.size[i]);
    const overlap = near.reduce((sum, at) => sum + Math.max(0, 1.1 * room - gap(at)), 0);
    return { control, cost: overlap + outside * room };
  });
  return `M${a}Q${options.reduce((p, q) => (q.cost < p.cost ? q : p)).control} ${b}`;
}
