// The stops: a dot for each, and its number on top. Leaflet.markercluster groups the numbers that would crowd.

const BADGE = 22;
const PADDING = [30, 30];
const CLOSEST = 18; // the zoom at which a group fans out, since it is one house

class Markers {
  constructor(map, choose) {
    this.map = map;
    this.choose = choose;
    this.chosen = L.marker([0, 0], { interactive: false, keyboard: false, zIndexOffset: 2e6 });
  }

  /** A place has its `at` and `kerb`, and the list's `entries` for it. */
  show(places) {
    this.places = places;
    this.group?.remove();
    // In pixels. Where numbers are many or the screen is small, larger groups leave the routes in sight.
    const apart = places.length > 200 ? 70 : places.length > 50 || innerWidth < 600 ? 44 : 32;
    this.group = L.markerClusterGroup({
      maxClusterRadius: (zoom) => (zoom >= 16 ? 32 : apart),
      iconCreateFunction: (cluster) => groupIcon(cluster.getAllChildMarkers().map((each) => each.place)),
      animate: false,
      showCoverageOnHover: false,
      // Its own zoom would leave the outermost numbers half off the map.
      zoomToBoundsOnClick: false,
      spiderfyOnMaxZoom: false,
    });
    this.group.on("click", ({ layer }) => this.choose(layer.place));
    this.group.on("clusterclick", ({ layer }) => this.open(layer));
    // The list's buttons serve the keyboard, in order.
    const markers = places.map((place) => L.marker(place.at, { icon: iconOf(place), keyboard: false }));
    markers.forEach((marker, i) => {
      marker.place = places[i];
      if (!L.Browser.mobile)
        marker.bindTooltip(() => tipOf(places[i]), { direction: "top", offset: [0, -10] });
    });
    this.group.addLayers(markers).addTo(this.map);
  }

  open(cluster) {
    const now = this.map.getZoom(),
      bounds = cluster.getBounds();
    if (now >= CLOSEST) return cluster.spiderfy();
    const zoom = Math.max(this.map.getBoundsZoom(bounds, false, L.point(PADDING).multiplyBy(2)), now + 1);
    this.map.setView(bounds.getCenter(), Math.min(zoom, CLOSEST));
  }

  /** Its number shows even while it is in a group. */
  mark(place) {
    if (place) this.chosen.setLatLng(place.at).setIcon(iconOf(place, "marker chosen")).addTo(this.map);
    else this.chosen.remove();
  }

  /** The place whose dot is under a click, if any. */
  near(latlng) {
    const click = this.map.project(latlng),
      away = (place) => this.map.project(place.at).distanceTo(click);
    const nearest = this.places.reduce((best, place) => (away(place) < away(best) ? place : best));
    return away(nearest) < BADGE / 2 ? nearest : null;
  }
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const entriesOf = (places) => places.flatMap((place) => place.entries);
const numberOf = (entry) => entry.querySelector(".badge").textContent;

function badgeIcon(entries, text, kind, className = "marker") {
  const badge = element("span", { className: `badge ${kind}` }, text),
    routes = new Set(entries.map(routeOf));
  const section = routes.size === 1 && sections[[...routes][0]],
    colour = section ? colourOf(section) : COLOURS.absent;
  const has = (name) => entries.some((entry) => entry.classList.contains(name));
  for (const name of ["depot", "faulty", "unsure"]) badge.classList.toggle(name, has(name));
  badge.classList.toggle("dashed", Boolean(section) && section.classList.contains("dashed"));
  badge.classList.toggle(
    "done",
    entries.every((entry) => entry.classList.contains("done")),
  );
  if (!has("depot")) badge.style.cssText = `--colour: ${colour}; --on-colour: ${inkOn(colour)}`;
  return L.divIcon({ html: badge, className, iconSize: [BADGE + 6, BADGE + 6] });
}

function iconOf({ entries }, className) {
  return badgeIcon(entries, numberOf(entries[0]), entries[0].matches(".absent") ? "absent" : "", className);
}

/** Such as "3–7" for stops that follow each other, and otherwise "×5". */
function groupIcon(places) {
  const firsts = places.map((place) => place.entries[0]),
    orders = firsts.map((entry) => Number(entry.dataset.order));
  const [least, most] = [Math.min(...orders), Math.max(...orders)];
  const isRun = least >= 0 && most - least + 1 === places.length && new Set(firsts.map(routeOf)).size === 1;
  return badgeIcon(entriesOf(places), isRun ? `${least}–${most}` : `×${places.length}`, "group");
}

function tipOf({ entries: [entry] }) {
  const vehicle = entry.matches(".stop") && all(".vehicle bdi")[routeOf(entry)];
  const parts = [vehicle, ...all(".time, .flag", entry)].map((part) => part?.textContent).filter(Boolean);
  return element(
    "div",
    {},
    element("b", {}, entry.querySelector(".name").textContent),
    element("div", {}, parts.join(" · ")),
  );
}

/** Each place's dot, and a dotted line to where it joins the road. Among several routes, it has its own's colour. */
function paintDots(pen, view, places, areOfSeveral) {
  const seen = places
    .map((place) => ({ ...view.pixelOf(place.at), kerb: view.pixelOf(place.kerb), route: place.route }))
    .filter(({ x, y }) => view.holds(x, y));
  stroke(
    pen,
    seen.map(({ x, y, kerb }) => [x, y, kerb.x, kerb.y]),
    COLOURS.ink,
    1.5,
    [0.5, 4],
  );
  const radius = seen.length > 250 ? 1.8 : seen.length > 50 ? 2.4 : 3;
  pen.strokeStyle = areOfSeveral ? "#0008" : "#fff";
  pen.lineWidth = radius / 4;
  for (const { x, y, route } of seen) {
    pen.fillStyle = areOfSeveral ? (route?.colour ?? "#fff") : COLOURS.ink;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}
