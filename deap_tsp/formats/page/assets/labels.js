// Where the numbers stand on paper, which cannot be zoomed: on their places, or beside them with a line.

const LABEL_HEIGHT = 13,
  DIGIT_WIDTH = 6.6;
const MOST_CALLS = 12; // so a label always fits on a map of its own
const STREET_LEVEL = 16; // the zoom from which more of it would not part the stops

function labelOf(view, place) {
  const numbers = place.entries.map(numberOf); // a depot has one for each call
  const text =
      numbers.length > MOST_CALLS ? `${numbers.slice(0, MOST_CALLS).join(", ")}, …` : numbers.join(", "),
    width = Math.max(LABEL_HEIGHT, DIGIT_WIDTH * text.replaceAll(", ", ",").length + 5);
  return { place, text, width, dot: view.pixelOf(place.at), spot: null };
}

function boxOf({ width }, { x, y }, gap = 0.5) {
  return boxAround(x, y, width / 2 + gap, LABEL_HEIGHT / 2 + gap);
}

/** A label for every place, or null if they crowd too much to be read. */
function labelAll(view, places, room) {
  const labels = places.map((place) => labelOf(view, place)),
    dots = new Room();
  for (const label of labels) {
    const [left, top, right, bottom] = boxOf(label, label.dot, 2);
    // A number that hid another stop's dot would seem to be that stop's.
    const hides = ({ dot }) =>
      dot !== label.dot && left < dot.x && dot.x < right && top < dot.y && dot.y < bottom;
    if (!labels.some(hides)) settle(label, [label.dot], view, room);
  }
  const moved = labels.filter((label) => !label.spot),
    rings = view.zoom >= STREET_LEVEL ? 7 : 1.5;
  for (const { dot } of moved) dots.take(boxAround(dot.x, dot.y, 2));
  return moved.every((label) => settle(label, spotsRound(label, labels, rings), view, room, dots))
    ? labels
    : null;
}

/** Labels for as many as have room on their own places, with the route showing between them. */
function labelSome(view, places, room) {
  const labels = places.map((place) => labelOf(view, place));
  return labels.filter(
    (label) => room.isFree(boxOf(label, label.dot, 9)) && settle(label, [label.dot], view, room),
  );
}

/** At the first of the spots that is free. */
function settle(label, spots, view, room, dots = room) {
  for (const spot of spots) {
    const box = boxOf(label, spot);
    if (view.holds(box[0], box[1]) && view.holds(box[2], box[3]) && room.isFree(box) && dots.isFree(box)) {
      room.take(box);
      return (label.spot = spot);
    }
  }
  return null;
}

/** Each ring begins on the side that faces away from the neighbours, so that lines seldom cross. */
function* spotsRound({ dot, width }, others, rings) {
  let away = L.point(0, 0);
  for (const other of others) {
    if (other.dot.distanceTo(dot) < 3 * LABEL_HEIGHT) away = away.add(dot.subtract(other.dot));
  }
  for (let radius = LABEL_HEIGHT; radius <= rings * LABEL_HEIGHT; radius += LABEL_HEIGHT / 2) {
    const count = Math.round(radius);
    for (let i = 0; i < count; i++) {
      const angle =
        Math.atan2(away.y, away.x) + (i % 2 ? -1 : 1) * Math.ceil(i / 2) * ((2 * Math.PI) / count);
      yield dot.add([(radius + (width - LABEL_HEIGHT) / 2) * Math.cos(angle), radius * Math.sin(angle)]);
    }
  }
}
