// The maps on paper: each route whole, and then runs of its stops in detail, until every number is on one.

const MM = 96 / 25.4;
const WHOLE = { width: 186 * MM, tallest: 145 * MM, lowest: 80 * MM };
const DETAIL = L.point(89 * MM, 73 * MM); // six to a sheet
const LONGEST_RUN = 40,
  MOST_NUMBERS = 80;
const DOTS_PER_PIXEL = 2.5;

/** As high as its routes need. */
function wholeView(bounds) {
  const extent = L.bounds(
    [bounds.getNorthWest(), bounds.getSouthEast()].map((each) => project(each, 0)),
  ).getSize();
  const height = (WHOLE.width * extent.y) / extent.x || 0;
  return View.round(bounds, L.point(WHOLE.width, Math.max(WHOLE.lowest, Math.min(height, WHOLE.tallest))));
}

function printRoute(section, route) {
  const own = placesOf(all(".schedule .entry", section)),
    places = [...own, ...placesOf(all("#left-out .entry", section))];
  if (!places.length) return;
  const view = wholeView(boundsOf(places, [route]));
  const labels =
    (places.length <= MOST_NUMBERS && labelAll(view, places, new Room())) ||
    labelSome(view, places, new Room());
  const details = [...detailsOf(route, own, new Set(labels.map((label) => label.place)), view.zoom + 0.5)];
  const caption = details.length ? "The other numbers are on the maps after the list" : "";
  section.querySelector(".whole").replaceChildren(figureOf(view, [route], places, labels, caption));
  section.querySelector(".details").replaceChildren(...details);
}

/** The figures that show the places which are not `numbered` yet. */
function* detailsOf(route, places, numbered, leastZoom) {
  for (let first = 0; first < places.length; first++) {
    if (numbered.has(places[first])) continue;
    const { view, room, labels } = longestRun(places.slice(first, first + LONGEST_RUN), numbered, leastZoom),
      last = first + labels.length - 1;
    const [from, to] = [first, last].map((each) => Number(places[each].entries[0].dataset.order));
    const neighbours = labelSome(view, [places[first - 1], places[last + 1]].filter(Boolean), room);
    const caption = from < to ? `Stops ${from} to ${to}` : `Stop ${from}`;
    yield figureOf(
      view,
      [route],
      places,
      [...labels, ...neighbours],
      caption,
      ({ order }) => from <= order && order <= to + 1,
    );
    first = last;
  }
}

/** As many of these places as one map can show, from the first on. */
function longestRun(places, numbered, leastZoom) {
  for (let count = places.length; ; count--) {
    const run = places.slice(0, count),
      view = View.round(boundsOf(run), DETAIL),
      room = new Room();
    if (numbered.has(run.at(-1)) || view.zoom < Math.min(leastZoom, STREET_LEVEL)) continue;
    const labels = labelAll(view, run, room);
    if (labels) return { view, room, labels };
  }
}

function figureOf(view, shown, places, labels, caption, isBold) {
  const [under, over] = [element("canvas"), element("canvas")],
    room = new Room();
  for (const label of labels) room.take(boxOf(label, label.spot));
  room.take([0, view.size.y - 22, 80, view.size.y]); // for the scale
  streets.paint(penFor(under, view, DOTS_PER_PIXEL), view);
  const pen = drawing.tiles ? penFor(over, view, DOTS_PER_PIXEL) : under.getContext("2d");
  const driven = paintRoutes(pen, view, room, shown, { isBold, isPrinted: true });
  if (!drawing.tiles) streets.writeNames(pen, view, room, driven);
  paintDots(pen, view, isBold ? labels.map((label) => label.place) : places, shown.length > 1);
  const leaders = labels.map(({ dot, spot }) => [dot.x, dot.y, spot.x, spot.y]);
  stroke(pen, leaders, COLOURS.ink, 0.8);
  paintScale(pen, view);
  const frame = element(
    "div",
    {},
    under,
    ...(drawing.tiles ? [tilesOf(view), over] : []),
    numbersOf(view, labels),
  );
  frame.style.aspectRatio = `${view.size.x} / ${view.size.y}`;
  const credit = element(
    "span",
    {},
    isBold ? byId("credit").textContent.match(/©[^.]*|$/)[0] : byId("credit").textContent,
  );
  const figure = element("figure", {}, frame, element("figcaption", {}, element("b", {}, caption), credit));
  figure.style.width = `${view.size.x}px`;
  return figure;
}

function paintScale(pen, view) {
  const reach = view.placeAt(0, view.size.y).distanceTo(view.placeAt(70, view.size.y)),
    power = 10 ** Math.floor(Math.log10(reach));
  const metres = power * [5, 2, 1].find((digit) => digit * power <= reach),
    y = view.size.y - 7;
  stroke(
    pen,
    [[7, y - 3, 7, y, 7 + (70 * metres) / reach, y, 7 + (70 * metres) / reach, y - 3]],
    COLOURS.ink,
    1,
  );
  Object.assign(pen, {
    font: "9px system-ui, sans-serif",
    textAlign: "left",
    textBaseline: "bottom",
    fillStyle: COLOURS.ink,
  });
  pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 10, y - 1);
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function layerOf(view, shapes) {
  return shape("svg", { viewBox: `0 0 ${view.size.x} ${view.size.y}` }, ...shapes);
}

/** As text, which stays sharp and can be searched for. Black on white also survives a printer without colour. */
function numbersOf(view, labels) {
  const shapes = labels.flatMap(({ place, text, width, spot }) => {
    const isDepot = place.entries[0].matches(".depot"),
      [fill, ink] = isDepot ? [COLOURS.ink, "#fff"] : ["#fff", COLOURS.ink];
    const corner = { x: spot.x - width / 2, y: spot.y - LABEL_HEIGHT / 2 };
    return [
      shape("rect", {
        ...corner,
        width,
        height: LABEL_HEIGHT,
        rx: isDepot ? 2 : 6.5,
        fill,
        stroke: COLOURS.ink,
      }),
      shape("text", { x: spot.x, y: spot.y + 3.4, fill: ink }, text),
    ];
  });
  return layerOf(view, shapes);
}

function tilesOf(view) {
  const z = Math.ceil(view.zoom),
    size = WORLD * 2 ** (view.zoom - z),
    tiles = [];
  for (let x = Math.floor(view.corner.x / size); x * size < view.corner.x + view.size.x; x++) {
    for (let y = Math.floor(view.corner.y / size); y * size < view.corner.y + view.size.y; y++) {
      const href = L.Util.template(drawing.tiles, {
        z,
        x: x & (2 ** z - 1),
        y,
        "-y": 2 ** z - 1 - y,
        s: "a",
        r: "",
      });
      tiles.push(
        shape("image", {
          href,
          x: x * size - view.corner.x,
          y: y * size - view.corner.y,
          width: size,
          height: size,
        }),
      );
    }
  }
  return layerOf(view, tiles);
}

addEventListener("beforeprint", () => {
  if (byId("overview") && choice.route === null) {
    const view = wholeView(boundsOf(markers.places, routes)),
      bases = placesOf(all(".entry:is(.depot, .absent)")).map((place) => ({
        ...place,
        entries: [place.entries[0]],
      }));
    const figure = figureOf(view, routes, markers.places, labelSome(view, bases, new Room()), "");
    document.querySelector("#overview .whole").replaceChildren(figure);
  }
  sections.forEach((section, number) => section.hidden || printRoute(section, routes[number]));
});
addEventListener("afterprint", () => all(".printed").forEach((maps) => maps.replaceChildren()));
