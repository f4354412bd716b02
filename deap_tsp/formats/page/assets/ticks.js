// The driver's ticks. The browser keeps them under the plan's fingerprint, so no other plan has them.

const boxes = all(".tick input");
const TICKS = `deap-tsp ticks ${document.body.dataset.plan}`;
let areTicksKept = true;

/** Some viewers of files give a page no storage. */
function withStorage(action) {
  try {
    action(localStorage);
  } catch {
    areTicksKept = false;
  }
}

/** The next is the first stop that is not done, or a call at the depot before it, unless a later stop is done. */
function showTicks() {
  const entries = boxes.map((box) => box.closest(".entry")),
    last = boxes.map((box) => box.checked).lastIndexOf(true);
  const next = entries.find((entry, i) => !boxes[i].checked && (entry.matches(".stop") || i > last));
  entries.forEach((entry, i) => {
    entry.classList.toggle("done", boxes[i].checked);
    entry.classList.toggle("next", entry === next);
  });
  const [count, name] = byId("next").children,
    text = (part) => next.querySelector(part).textContent;
  const earlier = all(".past li").length;
  const progress = `${earlier + all(".entry.stop.done").length} of ${earlier + all(".entry.stop").length} done`;
  count.textContent = areTicksKept ? progress : `${progress}; a reload loses the ticks`;
  if (next) count.prepend(`Next at ${text(".time")} · `);
  name.textContent = next ? `${text(".badge")}. ${text(".name")}` : boxes.length ? "All done" : "No stops";
  byId("next").href = `#${(next ?? all(".entry:not(.absent)").pop() ?? sections[0]).id}`;
  announce("ticked");
}

function readTicks() {
  withStorage((storage) => {
    const kept = storage.getItem(TICKS) ?? "";
    boxes.forEach((box, i) => (box.checked = box.defaultChecked || kept[i] === "x"));
  });
  showTicks();
}

function keepTicks() {
  withStorage((storage) => storage.setItem(TICKS, boxes.map((box) => (box.checked ? "x" : "-")).join("")));
  showTicks();
}

if (byId("next")) {
  readTicks();
  addEventListener("storage", readTicks); // the same page in another tab
  for (const box of boxes) box.addEventListener("change", keepTicks);
  byId("clear").addEventListener("click", () => {
    if (!confirm("Clear all ticks?")) return;
    for (const box of boxes) box.checked = box.defaultChecked;
    keepTicks();
  });
}
