// Starts both sections, and keeps them and the address in step.

const steps = new Steps(writeAddress);
const tryIt = new TryIt(writeAddress, () => designOf(steps.resource, steps.choices[steps.state.choice]));

function writeAddress() {
  const link = linkOf(steps.state, tryIt.design);
  let note = link ? "The page’s address holds all this: bookmark it, or send it with the file." : "This is too much for the page’s address to hold.";
  try {
    history.replaceState(null, "", `#${link ?? ""}`);
  } catch {
    note = "This viewer does not let the page keep its state in its address.";
  }
  byId("link-note").textContent = note;
  byId("bad-link").hidden = true;
  pointAtFocus();
}

function readAddress() {
  const link = location.hash.slice(1);
  let [state, design] = [steps.state ?? steps.start, tryIt.design ?? firstDesign()];
  byId("bad-link").hidden = true;
  try {
    if (link && !byId(link)) [state, design] = readLink(link);
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    byId("bad-link").textContent = `This link ${error.message}, so the page ignores what follows its “#”.`;
    byId("bad-link").hidden = false;
  }
  steps.show(state);
  tryIt.show(design);
  if (!byId("bad-link").hidden) byId("bad-link").scrollIntoView({ block: "center" });
  else if (!byId(link) && linkOf(state, design) !== linkOf(state, firstDesign())) byId("try").scrollIntoView();
}

addEventListener("hashchange", readAddress);
readAddress();
