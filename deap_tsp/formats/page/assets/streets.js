// The streets, waters and names behind the route.

// In the order of painting: the zoom from which each shows, its colour and edge, and its width at zoom 15.
const WAYS = {
  shore: { from: 0, colour: "#a9cde3", width: 2 },
  river: { from: 0, colour: "#b9d8ea", width: 8, named: 13 },
  path: { from: 14, colour: "#c4b8a5", width: 0.9, named: 17 },
  rail: { from: 10, colour: "#b0b0b0", width: 1.3 },
  lane: { from: 14, colour: "#fff", edge: "#dcd8cf", width: 1.6, named: 17 },
  street: { from: 11, colour: "#fff", edge: "#cbc5b8", width: 3.2, named: 15 },
  through: { from: 9, colour: "#fff", edge: "#bfb9ab", width: 5, named: 14 },
  main: { from: 0, colour: "#fbeec4", edge: "#cfbd8c", width: 6, named: 14 },
  motorway: { from: 0, colour: "#f6cfa6", edge: "#d2a576", width: 7, named: 13 },
};
const PLACES = {
  town: { from: 0, size: 14 },
  village: { from: 11, size: 12 },
  hamlet: { from: 14, size: 11 },
};
const STREET_NAME_SIZE = 11,
  NAMES_APART = 260,
  BESIDE_THE_ROUTE = 16;

class Streets {
  constructor(features) {
    this.byKind = {};
    for (const [kind, name, steps] of features) (this.byKind[kind] ??= []).push({ name, ...unpack(steps) });
  }

  seen(view, kind) {
    return (this.byKind[kind] ?? []).filter((line) => view.meets(line));
  }

  paint(pen, view) {
    pen.fillStyle = WAYS.river.colour;
    for (const lake of this.seen(view, "lake")) {
      pen.beginPath();
      follow(pen, view.trace(lake));
      pen.fill();
    }
    const growth = Math.min(3.5, 1.5 ** (view.zoom - 15));
    const layers = (this.layers = Object.entries(WAYS)
      .filter(([, style]) => view.zoom >= style.from)
      .map(([kind, style]) => {
        const lines = this.seen(view, kind);
        return { ...style, lines, paths: lines.map((line) => view.trace(line)), width: style.width * growth };
      }));
    const isFilled = (edge, width) => edge && width > 1.8;
    for (const { paths, colour, edge, width } of layers)
      stroke(pen, paths, edge ?? colour, width + (isFilled(edge, width) ? 1.2 : 0));
    for (const { paths, colour, edge, width } of layers)
      if (isFilled(edge, width)) stroke(pen, paths, colour, width);
  }

  /** After `paint`. Names keep clear of what `room` holds, and step aside for what is `driven`. */
  writeNames(pen, view, room, driven) {
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.strokeStyle = "#f8f7f3";
    pen.lineWidth = 3;
    for (const [kind, { from, size }] of Object.entries(PLACES)) {
      if (view.zoom < from) continue;
      for (const place of this.seen(view, kind))
        namePlace(pen, room, driven, place.name, view.trace(place), size);
    }
    pen.font = `${STREET_NAME_SIZE}px system-ui, sans-serif`;
    pen.fillStyle = "#5d5a54";
    const written = new Map();
    for (const { named, lines, paths } of [...this.layers].reverse()) {
      if (!(view.zoom >= named)) continue;
      lines.forEach(({ name }, i) => name && nameWay(pen, view, room, driven, name, paths[i], written));
    }
  }
}

function write(pen, text, x, y, angle = 0) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.strokeText(text, 0, 0);
  pen.fillText(text, 0, 0);
  pen.restore();
}

function namePlace(pen, room, driven, name, [x, y], size) {
  pen.font = `600 ${size}px system-ui, sans-serif`;
  pen.fillStyle = "#6a675f";
  const half = pen.measureText(name).width / 2 + 3;
  for (const [across, down] of [
    [0, 0],
    [0, -22],
    [0, 22],
    [half + 18, 0],
    [-half - 18, 0],
  ]) {
    const box = boxAround(x + across, y + down, half, size * 0.7);
    if (room.isFree(box) && driven.isFree(box)) {
      room.take(box);
      return write(pen, name, x + across, y + down);
    }
  }
}

/** Along the first stretch that is straight enough, long enough and free. */
function nameWay(pen, view, room, driven, name, path, written) {
  let length; // measured only for a way that might hold it
  for (let from = 0; from < path.length - 2; from += 2) {
    let along = 0,
      to = from;
    for (; to < path.length - 2 && along < (length ?? name.length * 6.5); to += 2) {
      along += Math.hypot(path[to + 2] - path[to], path[to + 3] - path[to + 1]);
    }
    if (along < name.length * 4) return;
    const dx = path[to] - path[from],
      dy = path[to + 1] - path[from + 1],
      chord = Math.hypot(dx, dy);
    let x = path[from] + dx / 2,
      y = path[from + 1] + dy / 2;
    if (chord < 0.98 * along || !view.holds(x, y)) continue;
    if (written.get(name)?.some(([a, b]) => Math.hypot(a - x, b - y) < NAMES_APART)) continue;
    if (!driven.isFree(boxAround(x, y, 3))) {
      x += (dy / chord) * BESIDE_THE_ROUTE;
      y -= (dx / chord) * BESIDE_THE_ROUTE;
    }
    length ??= pen.measureText(name).width;
    const boxes = [];
    for (let at = -length / 2; at < length / 2 + 6; at += 12) {
      boxes.push(boxAround(x + (dx / chord) * at, y + (dy / chord) * at, 6));
    }
    if (chord < 0.8 * length || !boxes.every((box) => room.isFree(box) && driven.isFree(box))) continue;
    boxes.forEach((box) => room.take(box));
    written.set(name, [...(written.get(name) ?? []), [x, y]]);
    write(pen, name, x, y, Math.atan(dy / dx));
  }
}
