// What "Try it" says about a design. It is compared with the page's protocol only if it meets the
// conditions of the page's task, because the page's bound says nothing about other designs.

// Trying every basis takes 3^ancillas runs. Their qubits together may number this many, which a
// browser gets through between two clicks.
const MOST_QUBITS_TRIED = 30000;

const neutral = (text) => ({ kind: "", text });
const won = (text) => ({ kind: "won", text });
const broken = (text) => ({ kind: "broken", text: `That breaks a condition: ${text}.` });
const quoted = (names) => names.map((name) => `“${isolated(name)}”`).join(", ");

// A `text`, and its `kind`: "won", "broken" or "".
function verdictOf(design, run, scene) {
  const largest = sizeOf(run.clusters[0] ?? []);
  const { kind, text } = compared(design, run, largest, scene);
  return { kind, text: `Your largest cluster has ${sizeText(largest)}. ${text}`.trim() };
}

function compared(design, run, largest, scene) {
  const { graph, bases } = design;
  // The page's own resource may have other lines, if it was rewritten to save gates.
  const isRewritten = !isNetwork(graph);
  if (isRewritten && !data.choices.some((choice) => sameCircuit(design, designOf(choice)))) {
    return neutral("The lines are no longer those of the page’s network, so there is nothing to compare.");
  }
  const staying = ancillasOf(design).filter((ancilla) => !bases[ancilla]);
  if (staying.length) return neutral(`Unmeasured ancillas count as qubits. Measure ${namesText(staying, scene, 4)} to compare.`);
  // An ancilla that is joined to nothing, or measured in Z, could as well be absent.
  const ancillas = ancillasOf(design).filter((a) => isRewritten || (graph[a] && bases[a] !== "Z")).length;
  const attempt = { design, run, scene, largest, ancillas, isRewritten, lost: members(run.measured & OWN) };
  if (!data.task) return againstOneAncilla(attempt);
  const verdict = brokenRule(attempt) ?? (data.task.budget !== null ? againstSize : data.task.isShared ? againstMenu : againstCost)(attempt);
  const isTheTask = data.task.budget === 1 && data.task.spends === "ancillas";
  if (isTheTask || ancillas !== 1 || attempt.lost.length || loneQubits(attempt).length) return verdict;
  // One ancilla is also held against the best one, where small clusters are the aim or were reached.
  const isRelevant = data.task.budget !== null || largest === data.best?.value;
  return isRelevant ? { ...verdict, text: `${verdict.text} ${againstOneAncilla(attempt).text}` } : verdict;
}

function againstOneAncilla({ largest, ancillas, lost }) {
  if (lost.length) return neutral(`It cost ${lost.length} of the network’s own.`);
  if (!data.best || ancillas > 1) return neutral("");
  const proviso = data.task?.keepEntangled ? " that leaves no qubit alone" : "";
  if (largest === data.best.value) return won(`No single ancilla${proviso} gets the largest cluster below ${largest}.`);
  return neutral(`One ancilla${proviso} can reach ${data.best.value}.`);
}

function loneQubits({ run }) {
  return data.task.keepEntangled ? range(data.size).filter((qubit) => NETWORK[qubit] && !run.graph[qubit]) : [];
}

const spendsOwnQubits = () => ["deletions", "measurements"].includes(data.task.spends);
const costOf = ({ lost, ancillas }) => (spendsOwnQubits() ? lost.length : ancillas);
const costText = (cost) => counted(cost, spendsOwnQubits() ? "measurement" : "ancilla");

function brokenRule(attempt) {
  const [{ spends, budget }, { design, scene, ancillas, lost, isRewritten }] = [data.task, attempt];
  const names = (qubits) => namesText(qubits, scene, 4);
  if (spendsOwnQubits() && ancillas) return broken("the task allows no ancilla");
  if (!spendsOwnQubits() && lost.length) return broken(`the task keeps all of the network’s qubits, and you measure ${names(lost)}`);
  const turned = spends === "deletions" && !isRewritten ? lost.filter((qubit) => design.bases[qubit] !== "Z") : [];
  if (turned.length) return broken(`the task allows only Z, and you measure ${names(turned)} in another basis`);
  if (budget !== null && costOf(attempt) > budget) return broken(`the task allows ${costText(budget)}, and you use ${costOf(attempt)}`);
  const alone = loneQubits(attempt);
  return alone.length ? broken(`no entangled qubit may be left alone, and you cut off ${names(alone)}`) : null;
}

// `yours` counts what the task's value does. `page` says what the page's protocol does.
function rated(yours, page, isProven = data.task.optimal) {
  if (yours > data.task.value) return neutral(`The page’s protocol ${page}.`);
  if (yours < data.task.value) return won(`You beat the page’s protocol, which ${page}.`);
  return won(isProven ? `You matched the optimum! The page’s protocol also ${page}.` : `You matched the page’s protocol, which also ${page}.`);
}

function againstSize({ largest }) {
  const { value, spends, optimal } = data.task;
  const page = `reaches ${sizeText(value)} with ${costText(data.choices[0].measurements.length)}`;
  const verdict = rated(largest, page, optimal && spends !== "rank");
  if (spends !== "rank" || !verdict.kind) return verdict;
  return won(`${verdict.text} The page’s bound is for adding a matrix, and ancillas can sometimes do more.`);
}

function againstCost(attempt) {
  const [{ limit, groupings, value }, cost] = [data.task, costOf(attempt)];
  if (limit !== null && attempt.largest > limit) return neutral(`The task allows at most ${sizeText(limit)}.`);
  const fault = groupings.length && groupFault(groupings[0], attempt.run.clusters, attempt.scene);
  if (fault) return fault;
  const verdict = rated(cost, `takes ${costText(value)}`);
  return { ...verdict, text: `That meets the task with ${costText(cost)}. ${verdict.text}` };
}

function groupFault(groups, clusters, scene) {
  const name = (qubit) => namesText([qubit], scene);
  // Two qubits that share a set of the first kind, but none of the second.
  function straddling(sets, others) {
    const otherOf = new Map(others.flatMap((other) => other.map((qubit) => [qubit, other])));
    const pairs = sets.map((set) => [set[0], set.find((qubit) => otherOf.get(qubit) !== otherOf.get(set[0]))]);
    return pairs.find(([, second]) => second !== undefined)?.map(name).join(" and ");
  }
  const [parted, mixed] = [data.task.whole && straddling(groups, clusters), straddling(clusters, groups)];
  if (parted) return broken(`every group must stay whole, and you part ${parted}`);
  return mixed ? neutral(`The groups are not apart yet: ${mixed} share a cluster.`) : null;
}

// A menu's ancillas serve all its choices, so they are compared with a wiring that does so too.
function againstMenu({ design, run, scene }) {
  const { groupings, value } = data.task;
  const choices = data.choices.filter(({ keeps }) => !keeps);
  const noun = groupings.length ? "choice" : "target";
  const targets = choices.map(({ edges }) => graphOf(design.graph.length, edges));
  const gives = ({ graph, clusters }, i) => (groupings.length ? !groupFault(groupings[i], clusters, scene) : sameItems(graph, targets[i]));
  const isOwn = (choice) => sameCircuit(design, designOf(choice));
  const given = choices.filter((choice, i) => isOwn(choice) || gives(run, i)).map(({ name }) => name);
  const now = given.length ? `These bases give ${quoted(given)}.` : groupings.length ? "These bases give none of the choices." : "";
  const wired = ancillasOf(design).filter((ancilla) => design.graph[ancilla]);
  const page = `offers every ${noun} with ${costText(value)}`;
  let missing = [];
  if (!sameItems(design.graph, RESOURCE) && given.length < choices.length) {
    if (3 ** wired.length * design.graph.length > MOST_QUBITS_TRIED) {
      return neutral(`${now} There are too many other bases to try, so the page cannot tell if your wiring offers every ${noun}.`.trim());
    }
    const runs = everyBasis(design, wired).map(({ graph, bases }) => runOf(protocolOf(graph, bases), 0n));
    missing = choices.filter((_, i) => !runs.some((other) => gives(other, i))).map(({ name }) => name);
  }
  if (missing.length) {
    // Whether one-qubit gates turn a graph into a target is more than the page can decide.
    const lack = groupings.length ? `No bases of your wiring give ${quoted(missing)}.` : `No bases of your wiring draw the very lines of ${quoted(missing)}.`;
    return neutral(`${now} ${lack} The page’s protocol ${page}.`.trim());
  }
  const verdict = rated(wired.length, page);
  return { ...verdict, text: `${now} Your wiring offers every ${noun} with ${costText(wired.length)}. ${verdict.text}`.trim() };
}

function everyBasis(design, ancillas) {
  const varied = (designs, ancilla) => designs.flatMap((one) => [..."XYZ"].map((basis) => withBasis(one, ancilla, basis)));
  return ancillas.reduce(varied, [design]);
}
