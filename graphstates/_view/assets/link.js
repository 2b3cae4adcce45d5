// The page's state as the part of its address after "#". A link holds numbers and bases, no names.
//
// #step=3&choice=0&ones=12&ancillas=2&toggle=0-12.12-13&measure=12X.13X&wish=13&network=1f2e3d4c
// The network's fingerprint comes last, so that a link that was cut short is noticed.

const LONGEST_LINK = 200000;
const LINK_FIELDS = ["step", "choice", "ones", "ancillas", "toggle", "measure", "wish", "network"];

class BadLink extends Error {}

// Null if it would be too long.
function linkOf({ step, choice, ones }, { graph, bases, ones: wished }) {
  const toggled = edgesOf(graph.map((around, qubit) => around ^ (NETWORK[qubit] ?? 0n)));
  const values = [
    [step],
    [choice],
    members(ones),
    [graph.length - data.size],
    toggled.map((edge) => edge.join("-")),
    bases.flatMap((basis, qubit) => (basis ? qubit + basis : [])),
    members(wished),
    [data.fingerprint],
  ];
  const link = LINK_FIELDS.map((field, i) => `${field}=${values[i].join(".")}`).join("&");
  return link.length > LONGEST_LINK ? null : link;
}

// The state of the steps, and the design. Anyone may have written the link, so all is checked.
function readLink(link) {
  const ensure = (holds, fault = "is damaged") => {
    if (!holds) throw new BadLink(fault);
  };
  const form = new RegExp(`^${LINK_FIELDS.map((field) => `${field}=([\\w.-]*)`).join("&")}$`);
  const fields = link.length <= LONGEST_LINK && link.match(form);
  ensure(fields && fields.at(-1).length === data.fingerprint.length);
  const [, step, choice, ones, ancillas, toggle, measure, wish, fingerprint] = fields;
  ensure(fingerprint === data.fingerprint, "was made for another network");

  const items = (text) => (text ? text.split(".") : []);
  function below(limit, text) {
    ensure(/^\d{1,6}$/.test(text) && Number(text) < limit);
    return Number(text);
  }
  const qubitsBelow = (limit, text) => setOf(items(text).map((item) => below(limit, item)));

  const size = data.size + below(data.ancillas.length + 1, ancillas);
  const [graph, bases] = [range(size).map((qubit) => NETWORK[qubit] ?? 0n), Array(size).fill("")];
  for (const item of items(toggle)) {
    const ends = item.split("-").map((end) => below(size, end));
    ensure(ends.length === 2 && ends[0] !== ends[1]);
    toggleEdge(graph, ...ends);
  }
  for (const item of items(measure)) {
    ensure(/[XYZ]$/.test(item));
    bases[below(size, item.slice(0, -1))] = item.at(-1);
  }
  return [
    { step: below(CORRECT + 1, step), choice: below(data.choices.length, choice), ones: qubitsBelow(data.scene.qubits.length, ones) },
    { graph, bases, ones: qubitsBelow(size, wish) },
  ];
}
