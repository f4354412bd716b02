// The map on the screen, and its links with the list.

const drawing = JSON.parse(byId("drawing").textContent);
const streets = new Streets(drawing.streets);
const routes = drawing.routes.map((route) => new Route(route));
const placeByStop = new Map(drawing.places.map((place) => [place.stop, place]));

/** The places of some entries, each with its own among them. */
function placesOf(entries) {
  const places = new Map();
  for (const entry of entries.filter((each) => !each.matches(".break"))) {
    const stop = Number(entry.dataset.stop);
    if (!places.has(stop))
      places.set(stop, { ...placeByStop.get(stop), route: routes[routeOf(entry)], entries: [] });
    places.get(stop).entries.push(entry);
  }
  return [...places.values()];
}

function boundsOf(places, shownRoutes = []) {
  const bounds = L.latLngBounds(places.map((place) => place.at));
  for (const route of shownRoutes) for (const leg of route.legs) bounds.extend(boundsOfLine(leg));
  return bounds;
}

document.body.classList.add("mapped");
const map = L.map("map", { zoomSnap: 0.25, maxZoom: 19, attributionControl: false });
L.control.attribution({ prefix: "Leaflet" }).addAttribution(byId("credit").innerHTML).addTo(map);
L.control.scale({ imperial: false, position: "topright" }).addTo(map);
map.setView(drawing.places[0].at, 0);
map.createPane("streets").style.zIndex = 150; // under any tiles

const [underTiles, overTiles] = ["streets", "overlayPane"].map((pane) => addCanvas(map, pane));
const markers = new Markers(map, chooseOnMap);
const shownRoutes = () => (choice.route === null ? routes : [routes[choice.route]]);
const chosenPlace = () =>
  choice.entry && markers.places.find(({ stop }) => stop === Number(choice.entry.dataset.stop));
const chosenLeg = () => choice.entry && routes[routeOf(choice.entry)]?.legs[choice.entry.dataset.order - 1];
const isFolded = () => !map.getContainer().offsetWidth;

function paint() {
  if (isFolded()) return;
  const view = View.of(map),
    room = new Room(),
    frame = map.getContainer().getBoundingClientRect();
  for (const covered of all("#map :is(.leaflet-control, .badge)")) {
    const { left, top, right, bottom } = covered.getBoundingClientRect(),
      [x, y] = [view.margin.x - frame.left, view.margin.y - frame.top];
    room.take([left + x, top + y, right + x, bottom + y]);
  }
  streets.paint(underTiles(view), view);
  const pen = overTiles(view),
    driven = paintRoutes(pen, view, room, shownRoutes(), { chosen: chosenLeg() });
  if (!drawing.tiles) streets.writeNames(pen, view, room, driven);
  paintDots(pen, view, markers.places, shownRoutes().length > 1);
}

/** The map stays as it is. Each further click goes on to the place's next entry: the depot has several. */
function chooseOnMap(place) {
  chooseEntry(place && place.entries[(place.entries.indexOf(choice.entry) + 1) % place.entries.length]);
  choice.entry?.scrollIntoView();
}

function show(bounds, animate = false) {
  if (!isFolded()) map.fitBounds(bounds, { padding: PADDING, maxZoom: 17, animate });
}

function showAll() {
  show(boundsOf(markers.places, shownRoutes()));
}

function showMarkers() {
  markers.show(placesOf(all(".entry", sections[choice.route] ?? document)));
  markers.mark(chosenPlace());
}

document.addEventListener("entrychosen", ({ detail }) => {
  const [place, leg] = [chosenPlace(), chosenLeg()];
  markers.mark(place);
  paint();
  if (place && detail.isShown) show(boundsOf([place], leg ? [{ legs: [leg] }] : []), true);
});
document.addEventListener("routechosen", () => {
  showMarkers();
  showAll();
  paint();
});
document.addEventListener("ticked", showMarkers);
map.on("click", ({ latlng }) => chooseOnMap(markers.near(latlng)));

const whole = element("a", { href: "#", title: "Show the whole route", role: "button" }, "⤢");
map.zoomControl.getContainer().append(whole);
L.DomEvent.on(whole, "click", L.DomEvent.stop).on(whole, "click", showAll);

byId("fold").addEventListener("click", ({ target }) => {
  target.setAttribute("aria-expanded", document.body.classList.toggle("unfolded"));
});
// A map that was folded had no size, and so no view.
let wasFolded = isFolded();
new ResizeObserver(() => {
  if (!isFolded()) map.invalidateSize({ animate: false });
  if (wasFolded) showAll();
  wasFolded = isFolded();
}).observe(map.getContainer());

showMarkers();
showAll();
paint();
// After the plug-in's own listener, which puts the numbers on the map.
map.on("moveend", () => queueMicrotask(paint));
if (drawing.tiles) L.tileLayer(drawing.tiles, { maxZoom: 19 }).addTo(map);
