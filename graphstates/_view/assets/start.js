// Starts both sections, and keeps them and the address in step.

// Longer addresses get cut by some browsers and mail programs.
const LONGEST_ADDRESS = 200000;

const steps = new Steps(writeAddress);
const tryIt = new TryIt(writeAddress, () => designOf(data.choices[steps.state.choice]));

function writeAddress() {
  const link = linkOf(steps.state, tryIt.design);
  const fits = link.length <= LONGEST_ADDRESS;
  let note = fits ? "The page’s address holds all this: bookmark it, or send it with the file." : "This is too much for the page’s address to hold.";
  try {
    // The history's entry holds a link that the address cannot, so Back still finds it.
    history.replaceState(fits ? null : link, "", `#${fits ? link : ""}`);
  } catch {
    note = "This viewer does not let the page keep its state in its address.";
  }
  byId("link-note").textContent = note;
  byId("bad-link").hidden = true;
  pointAtFocus();
}

// An address without a link stands for the page as it opens. A bad link changes nothing.
function readAddress() {
  const link = location.hash.slice(1) || (history.state ?? "");
  const isPlace = link && byId(link);
  let [state, design] = link && steps.state ? [steps.state, tryIt.design] : [steps.start, firstDesign()];
  let fault = "";
  try {
    if (link && !isPlace) [state, design] = readLink(link);
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    fault = error.message;
  }
  steps.show(state);
  tryIt.showUndoably(design);
  pointAtFocus();
  byId("link-note").textContent = "As you work, the page’s address keeps its state.";
  byId("bad-link").textContent = fault && `This link ${fault}, so the page ignores what follows its “#”.`;
  byId("bad-link").hidden = !fault;
  if (fault) byId("bad-link").scrollIntoView({ block: "center" });
  else if (!isPlace && !sameDesign(design, firstDesign())) byId("try").scrollIntoView();
}

// A link within the page only scrolls, so that the address goes on holding the state.
for (const anchor of document.querySelectorAll('a[href^="#"]')) {
  anchor.addEventListener("click", (event) => {
    event.preventDefault();
    const target = byId(anchor.hash.slice(1));
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
    target.scrollIntoView();
  });
}

addEventListener("hashchange", readAddress);
readAddress();
showTask(tryIt.board);
