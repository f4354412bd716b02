// The list: which entry and which vehicle are chosen. Users' text is only ever read from the page and set as text.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

const sections = all(".route");
const choice = { entry: null, route: null }; // the route's number; null for all

document.body.classList.add("live");
document.body.classList.toggle("on-apple", /iPhone|iPad|Macintosh/.test(navigator.userAgent));
for (const section of sections) section.style.setProperty("--on-colour", inkOn(colourOf(section)));

function colourOf(section) {
  return section.style.getPropertyValue("--colour").trim();
}

/** The colour of text that can be read on a background such as #0072b2. */
function inkOn(colour) {
  const [red, green, blue] = colour.match(/\w\w/g).map((part) => parseInt(part, 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue > 100 ? "#000" : "#fff";
}

function routeOf(entry) {
  return sections.indexOf(entry.closest(".schedule")?.closest(".route")); // -1 for a stop that is left out
}

/** With `isShown`, the map goes to it. */
function chooseEntry(entry, isShown = false) {
  choice.entry?.classList.remove("chosen");
  choice.entry = entry;
  entry?.classList.add("chosen");
  announce("entrychosen", { isShown });
}

function chooseRoute(route) {
  if (route === choice.route) return;
  choice.route = route;
  sections.forEach((section, number) => (section.hidden = route !== null && number !== route));
  all(".vehicle").forEach((card, number) => card.setAttribute("aria-current", number === route));
  document.body.classList.toggle("alone", (byId("of-all").hidden = route !== null));
  byId("vehicle").value = route ?? "";
  chooseEntry(null);
  announce("routechosen");
}

/** Follows a link within the page, whose target may be hidden by the choice of a vehicle. */
function goTo(target) {
  if (target.matches(".route")) {
    const route = sections.indexOf(target);
    chooseRoute(route === choice.route ? null : route);
    return byId("overview").scrollIntoView();
  }
  if (target.closest("[hidden]")) chooseRoute(null);
  if (target.matches(".entry")) chooseEntry(target, true);
  target.scrollIntoView();
}

async function copy(coordinates) {
  await navigator.clipboard?.writeText(coordinates.textContent).then(
    () => {
      for (const other of all(".copied")) other.classList.remove("copied");
      coordinates.classList.add("copied");
    },
    () => {}, // where that is refused, the tap has selected them all the same
  );
}

document.addEventListener("click", (event) => {
  const { target } = event;
  const link = target.closest(':is(main, #bar) a[href^="#"]');
  if (link) {
    event.preventDefault();
    goTo(byId(link.hash.slice(1)));
  } else if (target.matches(".coordinates")) {
    copy(target);
  } else if (target.closest(".entry") && !target.closest("a, label")) {
    chooseEntry(target.closest(".entry"), true);
  }
});

byId("vehicle")?.addEventListener("change", ({ target }) => {
  chooseRoute(target.value ? Number(target.value) : null);
  byId("overview").scrollIntoView();
});
