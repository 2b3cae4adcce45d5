// The page's state as the part of its address after "#". A link holds numbers and bases, no names.
//
// #step=3&choice=0&ones=12&ancillas=2&toggle=0-12.12-13&measure=12X.13X&wish=13
//   &page=5a6b7c8d&network=1f2e3d4c&check=9e8d7c6b
// Two fingerprints say where the link was made, and the checksum shows whether it was changed since.

const LINK_FIELDS = ["step", "choice", "ones", "ancillas", "toggle", "measure", "wish", "page", "network"];

class BadLink extends Error {}

// The 32-bit FNV-1a hash, with its published offset and prime. It catches slips, and is no signature.
function checksumOf(text) {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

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
    [data.fingerprints.page],
    [data.fingerprints.network],
  ];
  const link = LINK_FIELDS.map((field, i) => `${field}=${values[i].join(".")}`).join("&");
  return `${link}&check=${checksumOf(link)}`;
}

// The state of the steps, and the design. Anyone may have written the link, so all is checked.
function readLink(link) {
  const ensure = (holds, fault = "is damaged or was altered") => {
    if (!holds) throw new BadLink(fault);
  };
  ensure(!/&wish=[\d.]*&network=\w{8}$/.test(link), "was made by an older version of this page");
  const form = new RegExp(`^(${LINK_FIELDS.map((field) => `${field}=([\\w.-]*)`).join("&")})&check=(\\w*)$`);
  const [, checked, step, choice, ones, ancillas, toggle, measure, wish, page, network, check] = link.match(form) ?? [];
  ensure(checked && check === checksumOf(checked));
  ensure(network === data.fingerprints.network, "was made for another network");
  ensure(page === data.fingerprints.page, "was made on another page of this network");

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
