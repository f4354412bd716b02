// The legs, with their direction.

const COLOURS = { chosen: "#ffc400", ink: "#1d242b", absent: "#6b7178", fault: "#b83800", aside: "#aab4bd" };
const SPOTS_APART = 8,
  SPOTS_TO_AN_ARROW = 11;

class Route {
  constructor({ legs, straight, colour, dashes }) {
    this.colour = colour;
    const hasRoads = straight.includes(false);
    this.legs = legs.map((steps, i) => {
      const look = hasRoads && straight[i] ? { colour: COLOURS.fault, dashes: [2, 3] } : { colour, dashes };
      return { ...unpack(steps), ...look, isStraight: straight[i], order: i + 1 };
    });
  }
}

/** Legs that are not bold are grey. Returns the room that the lines take. */
function paintRoutes(pen, view, room, routes, { chosen, isBold = () => true, isPrinted }) {
  const legs = routes.flatMap((route) => route.legs).filter((leg) => view.meets(leg));
  const width = legs.length > 200 ? 2 : isPrinted || routes.length > 1 || view.size.x < 700 ? 2.6 : 3.5;
  // Each keeps to its right, so that a road which is driven both ways shows twice. Three routes fit side by side.
  const lanes = new Map(routes.flatMap((route, i) => route.legs.map((leg) => [leg, 0.65 + 0.7 * (i % 3)])));
  const paths = new Map(
    legs.map((leg) => [leg, shifted(view.trace(leg, 4), leg.isStraight ? 0 : width * lanes.get(leg))]),
  );
  const bold = legs.filter(isBold),
    pathsOf = (some) => some.map((leg) => paths.get(leg));
  stroke(pen, pathsOf(legs.filter((leg) => !isBold(leg))), COLOURS.aside, 1.2);
  stroke(pen, pathsOf(bold), "#fff", width + 2);
  for (const leg of bold)
    stroke(
      pen,
      pathsOf([leg]),
      leg.colour,
      width,
      leg.dashes.map((each) => each * width),
    );
  const first = bold.filter((leg) => leg === chosen);
  stroke(pen, pathsOf(first), COLOURS.ink, width + 4.5);
  stroke(pen, pathsOf(first), COLOURS.chosen, width + 2);
  const arrows = new Room(),
    driven = new Room();
  for (const leg of [...first, ...bold]) {
    const spots = [...spotsAlong(view, paths.get(leg))];
    for (const { x, y } of spots) if (driven.isFree(boxAround(x, y, 0.5))) driven.take(boxAround(x, y, 3));
    pen.fillStyle = routes.length > 1 && leg !== chosen ? leg.colour : COLOURS.ink;
    drawArrows(pen, spots, room, arrows, width + 3);
    if (leg === chosen) for (const { x, y } of spots) arrows.take(boxAround(x, y, 1));
  }
  return driven;
}

function shifted(path, pixels) {
  return path.map((value, i) => {
    const point = i - (i % 2),
      before = Math.max(point - 2, 0),
      after = Math.min(point + 2, path.length - 2);
    const dx = path[after] - path[before],
      dy = path[after + 1] - path[before + 1];
    return value + ((i % 2 ? dx : -dy) * pixels) / (Math.hypot(dx, dy) || 1);
  });
}

/** Evenly spaced points of a path that are in view, each with its heading. */
function* spotsAlong(view, path) {
  for (let i = 0, ahead = 0; i < path.length - 2; i += 2) {
    const dx = path[i + 2] - path[i],
      dy = path[i + 3] - path[i + 1],
      length = Math.hypot(dx, dy);
    while (ahead < length) {
      const u = dx / length,
        v = dy / length,
        x = path[i] + u * ahead,
        y = path[i + 1] + v * ahead;
      if (view.holds(x, y)) yield { x, y, u, v };
      ahead += Math.max(SPOTS_APART, -x, -y, x - view.size.x, y - view.size.y);
    }
    ahead -= length;
  }
}

function drawArrows(pen, spots, room, arrows, size) {
  pen.strokeStyle = "#fff";
  pen.lineWidth = 2;
  for (let i = 2; i < spots.length; i++) {
    const { x, y, u, v } = spots[i],
      box = boxAround(x, y, size);
    if (!room.isFree(box) || !arrows.isFree(box)) continue;
    room.take(box);
    arrows.take(boxAround(x, y, 3 * size));
    const corner = (on, aside) => [x + size * (on * u - aside * v), y + size * (on * v + aside * u)];
    pen.beginPath();
    follow(pen, [...corner(1, 0), ...corner(-0.8, 0.75), ...corner(-0.35, 0), ...corner(-0.8, -0.75)]);
    pen.closePath();
    pen.stroke();
    pen.fill();
    i += SPOTS_TO_AN_ARROW;
  }
}
