// Canvases that cover a view of the map, and what their painters share.

const WORLD = 256; // pixels wide at zoom 0
const OVERSCAN = 0.25; // of the view on each side, which shows while the map is dragged

/** A line from its steps: x and y in turn at zoom 0, and their bounds. */
function unpack(steps) {
  const xy = new Float64Array(steps.length);
  const line = { xy, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    lat += steps[i];
    lon += steps[i + 1];
    const sine = Math.sin((Math.max(-85.05, Math.min(85.05, lat / 1e5)) * Math.PI) / 180);
    const x = (xy[i] = WORLD * (0.5 + lon / 360e5));
    const y = (xy[i + 1] = WORLD * (0.5 - Math.atanh(sine) / (2 * Math.PI)));
    line.left = Math.min(line.left, x);
    line.right = Math.max(line.right, x);
    line.top = Math.min(line.top, y);
    line.bottom = Math.max(line.bottom, y);
  }
  return line;
}

const project = (place, zoom) => L.CRS.EPSG3857.latLngToPoint(L.latLng(place), zoom);
const unproject = (point, zoom) => L.CRS.EPSG3857.pointToLatLng(L.point(point), zoom);

function boundsOfLine({ left, top, right, bottom }) {
  return L.latLngBounds(unproject([left, top], 0), unproject([right, bottom], 0));
}

/** The part of the world that is painted, in pixels from its corner. */
class View {
  constructor(corner, size, zoom) {
    Object.assign(this, { corner, size, zoom, scale: 2 ** zoom });
  }

  /** What the map shows, and a `margin`. */
  static of(map) {
    const margin = map.getSize().multiplyBy(OVERSCAN).round(),
      size = map.getSize().add(margin.multiplyBy(2));
    return Object.assign(new View(map.getPixelBounds().min.subtract(margin), size, map.getZoom()), {
      margin,
    });
  }

  /** The closest of that size that holds these bounds. */
  static round(bounds, size) {
    const box = L.bounds(project(bounds.getNorthWest(), 0), project(bounds.getSouthEast(), 0)),
      inner = size.subtract([56, 44]);
    const zoom = Math.min(Math.log2(Math.min(inner.x / box.getSize().x, inner.y / box.getSize().y)), 17);
    return new View(
      box
        .getCenter()
        .multiplyBy(2 ** zoom)
        .subtract(size.divideBy(2)),
      size,
      zoom,
    );
  }

  pixelOf(place) {
    return project(place, this.zoom).subtract(this.corner);
  }

  placeAt(x, y) {
    return unproject(this.corner.add([x, y]), this.zoom);
  }

  holds(x, y) {
    return x >= 0 && y >= 0 && x <= this.size.x && y <= this.size.y;
  }

  meets(line) {
    const { scale, corner, size } = this;
    return (
      line.right * scale >= corner.x &&
      line.left * scale <= corner.x + size.x &&
      line.bottom * scale >= corner.y &&
      line.top * scale <= corner.y + size.y
    );
  }

  /** The line's points as x and y in turn, without those that are less than `least` pixels on. */
  trace({ xy }, least = 1.5) {
    const path = [];
    for (let i = 0, lastX = Infinity, lastY = Infinity; i < xy.length; i += 2) {
      const x = xy[i] * this.scale - this.corner.x;
      const y = xy[i + 1] * this.scale - this.corner.y;
      if (i + 2 === xy.length || Math.abs(x - lastX) + Math.abs(y - lastY) >= least) {
        path.push((lastX = x), (lastY = y));
      }
    }
    return path;
  }
}

/** Returns a function that clears the canvas, lays it over a view and gives its pen. */
function addCanvas(map, pane) {
  const canvas = document.createElement("canvas");
  // This overlay takes any element, and stretches it while the map zooms.
  const overlay = L.svgOverlay(
    canvas,
    [
      [0, 0],
      [0, 0],
    ],
    { pane },
  ).addTo(map);
  return (view) => {
    overlay.setBounds(L.latLngBounds(view.placeAt(0, 0), view.placeAt(view.size.x, view.size.y)));
    const sharpest = Math.sqrt(12e6 / Math.max(1, view.size.x * view.size.y)); // phones refuse larger canvases
    return penFor(canvas, view, Math.min(devicePixelRatio, sharpest));
  };
}

/** Clears the canvas, and gives it so many dots to each pixel of the view. */
function penFor(canvas, view, density) {
  canvas.width = view.size.x * density;
  canvas.height = view.size.y * density;
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  pen.lineCap = pen.lineJoin = "round";
  return pen;
}

function follow(pen, path) {
  pen.moveTo(path[0], path[1]);
  for (let i = 2; i < path.length; i += 2) pen.lineTo(path[i], path[i + 1]);
}

function stroke(pen, paths, colour, width, dashes = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  // One by one: a canvas takes far longer over a single path that crosses itself often.
  for (const path of paths) {
    pen.beginPath();
    follow(pen, path);
    pen.stroke();
  }
  pen.setLineDash([]);
}

/** The rectangles that labels have taken. */
class Room {
  static CELL = 48;
  cells = new Map();

  *keysOf([left, top, right, bottom]) {
    for (let x = Math.floor(left / Room.CELL); x <= right / Room.CELL; x++) {
      for (let y = Math.floor(top / Room.CELL); y <= bottom / Room.CELL; y++) yield x * 65536 + y;
    }
  }

  isFree(box) {
    for (const key of this.keysOf(box)) {
      for (const other of this.cells.get(key) ?? []) {
        if (box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]) return false;
      }
    }
    return true;
  }

  take(box) {
    for (const key of this.keysOf(box)) this.cells.get(key)?.push(box) ?? this.cells.set(key, [box]);
  }
}

function boxAround(x, y, halfWidth, halfHeight = halfWidth) {
  return [x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight];
}
