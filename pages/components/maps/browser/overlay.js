// What is drawn over a map: the ground (coast and hatching), and the signs (arrows, names and scale bar).
// Each has a canvas of its own, and is drawn again only when the view or its own data has changed.

import { cleared, element, font, knownLanguage } from "./elements.js";
import { drawHaloed, drawNames } from "./names.js";
import { INK, circle, colourOfMove, drawArrow, hatching } from "./symbols.js";
import { View, pathOf } from "./view.js";

const COAST = "rgb(44 74 88 / 0.85)";
const HATCHED_BORDER = "rgb(50 50 50 / 0.5)";
const BORDERS_FROM_PIXELS = 12; // a typical district's width
const LONGEST_SCALE_BAR = 90;
const MOST_ARROWS = 70;
const FIGURE_HALF_HEIGHT = 8;
const KEPT_CLEAR_PIXELS = 11;

// One file of shapes. Its `content` is null until it has come.
class Fetched {
  constructor(prepare, onReady) {
    Object.assign(this, { prepare, onReady, url: null, content: null });
  }

  async load(url) {
    if (url === this.url) return;
    Object.assign(this, { url, content: null });
    const response = url && (await fetch(url).catch(() => null));
    const content = response?.ok && (await response.json());
    if (url !== this.url) return;
    if (!content) {
      this.url = null; // the next rerun tries again
      return;
    }
    this.content = this.prepare(content);
    this.onReady();
  }
}

function pathsByRow({ features }) {
  const rings = ({ type, coordinates }) => (type === "Polygon" ? coordinates : coordinates.flat());
  return new Map(features.map((feature) => [feature.properties.i, pathOf(rings(feature.geometry))]));
}

function square({ x, y }, radius) {
  return new DOMRect(x - radius, y - radius, 2 * radius, 2 * radius);
}

function drawScaleBar(context, view, pattern) {
  const most = LONGEST_SCALE_BAR * view.kmPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const km = [5, 2, 1].find((step) => step * power <= most) * power;
  const left = 10;
  const right = left + km / view.kmPerPixel;
  const floor = view.height - 8;
  const bar = new Path2D(`M${left} ${floor - 5}V${floor}H${right}V${floor - 5}`);
  Object.assign(context, { strokeStyle: "white", lineWidth: 3.5 }).stroke(bar);
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.3 }).stroke(bar);
  const label = pattern.replace("#", km.toLocaleString(knownLanguage() ?? "en"));
  Object.assign(context, { font: font(11), textAlign: "left" });
  drawHaloed(context, label, right + 5, floor, INK);
  return { label, box: new DOMRect(0, floor - 12, right + 5 + context.measureText(label).width, 20) };
}

// The largest first. One that would hide a larger one is left out until the reader zooms in.
function drawArrows(context, view, districts, sizes) {
  const all = districts.map((district) => ({ ...view.point(district.at), row: district.row, size: sizes[district.row] }));
  const wanted = all.filter((arrow) => arrow.size && view.shows(arrow));
  wanted.sort((first, second) => Math.abs(second.size) - Math.abs(first.size));
  const drawn = [];
  for (const arrow of wanted) {
    const reach = (other) => 0.8 * (Math.abs(arrow.size) + Math.abs(other.size));
    if (drawn.some((other) => Math.hypot(arrow.x - other.x, arrow.y - other.y) < reach(other))) continue;
    drawArrow(context, arrow.x, arrow.y, arrow.size);
    if (drawn.push(arrow) === MOST_ARROWS) break;
  }
  return drawn;
}

// The largest gain in view is written above its arrow, and the largest loss below its own.
function drawFigures(context, view, arrows, figures) {
  Object.assign(context, { font: font(12, 700), textAlign: "center" });
  const candidates = figures.map(([row, text]) => ({ ...arrows.find((arrow) => arrow.row === row), text }));
  const largest = [candidates.find(({ size }) => size > 0), candidates.find(({ size }) => size < 0)];
  return largest.filter(Boolean).map((arrow) => {
    const half = context.measureText(arrow.text).width / 2 + 2;
    const x = within(arrow.x, half, view.width);
    const y = within(arrow.y - arrow.size - Math.sign(arrow.size) * FIGURE_HALF_HEIGHT, FIGURE_HALF_HEIGHT, view.height);
    drawHaloed(context, arrow.text, x, y + FIGURE_HALF_HEIGHT / 2, colourOfMove(arrow.size));
    return { text: arrow.text, box: new DOMRect(x - half, y - FIGURE_HALF_HEIGHT, 2 * half, 2 * FIGURE_HALF_HEIGHT) };
  });
}

function within(middle, half, length) {
  return Math.min(Math.max(middle, half), length - half);
}

export class Overlay {
  constructor(onViewMoved) {
    this.onViewMoved = onViewMoved;
    this.ground = element("canvas", "tb-overlay");
    this.signs = element("canvas", "tb-overlay tb-signs");
    this.ground.ariaHidden = "true";
    this.signs.role = "img";
    this.shown = new Map();
    const redraw = () => this.redraw();
    this.places = new Fetched((places) => ({ ...places, coast: pathOf(places.coast) }), redraw);
    this.areas = new Fetched(pathsByRow, redraw);
    document.fonts.ready.then(redraw);
  }

  // `covered` gives the box that the map's buttons hide.
  attach(deck, mapCanvas, covered) {
    Object.assign(this, { deck, mapCanvas, covered });
    mapCanvas.after(this.ground, this.signs);
    deck.setProps({ onAfterRender: () => this.follow() });
    this.follow();
  }

  update(data) {
    this.data = data;
    this.places.load(data.placesUrl);
    if (data.marks.uncertain.length) this.areas.load(data.areasUrl);
    this.draw();
  }

  follow() {
    const [viewport] = this.deck.getViewports();
    const view = viewport && new View(viewport);
    if (!view || view.key === this.view?.key) return;
    this.view = view;
    this.draw();
    this.onViewMoved();
  }

  redraw() {
    this.shown.clear();
    this.draw();
  }

  draw() {
    if (!this.view || !this.data) return;
    const { uncertain, circles, ...others } = this.data.marks;
    this.refresh(this.ground, [uncertain, circles], (context) => this.drawGround(context));
    this.refresh(this.signs, [others, this.data.words.km], (context) => {
      const { names, others: written } = this.drawSigns(context, [this.covered()]);
      this.signs.names = names;
      this.signs.ariaLabel = [...names.map((drawn) => drawn.name), ...written].join(", ");
    });
  }

  refresh(canvas, inputs, draw) {
    const content = JSON.stringify([this.view.key, devicePixelRatio, this.data.placesUrl, inputs]);
    if (this.shown.get(canvas) === content) return;
    this.shown.set(canvas, content);
    draw(cleared(canvas, this.view.width, this.view.height, devicePixelRatio));
  }

  drawGround(context) {
    const places = this.places.content;
    const { marks } = this.data;
    if (!places) return;
    context.fillStyle = hatching(context);
    if (!marks.circles) this.hatchAreas(context, marks.uncertain);
    if (!marks.has_outline) {
      Object.assign(context, { strokeStyle: COAST, lineWidth: 0.8, lineJoin: "bevel" });
      context.stroke(this.view.onScreen(places.coast));
    }
    if (marks.circles) this.hatchCircles(context, places.districts, marks);
  }

  // Their borders are drawn again, or they would be lost among the lines.
  hatchAreas(context, rows) {
    Object.assign(context, { strokeStyle: HATCHED_BORDER, lineWidth: 0.6, lineJoin: "bevel" });
    for (const row of rows.filter((row) => this.areas.content?.has(row))) {
      const path = this.view.onScreen(this.areas.content.get(row));
      context.fill(path, "evenodd");
      if (this.view.pixelsPerDegree * this.places.content.districtDegrees > BORDERS_FROM_PIXELS) context.stroke(path);
    }
  }

  // In the order in which the map draws them, each circle first clears whatever lies under it.
  hatchCircles(context, districts, marks) {
    const uncertain = new Set(marks.uncertain);
    const pattern = context.fillStyle;
    const inProvince = marks.rows && new Set(marks.rows);
    for (const district of districts) {
      if (inProvince && !inProvince.has(district.row)) continue;
      const { x, y } = this.view.point(district.at);
      const disc = circle(x, y, marks.circles.scale * Math.sqrt(district.people));
      Object.assign(context, { globalCompositeOperation: "destination-out", fillStyle: "black" }).fill(disc);
      Object.assign(context, { globalCompositeOperation: "source-over", fillStyle: pattern });
      if (uncertain.has(district.row)) context.fill(disc);
    }
  }

  drawSigns(context, obstacles) {
    const { view } = this;
    const { marks, words } = this.data;
    const places = this.places.content;
    const bar = drawScaleBar(context, view, words.km);
    if (!places) return { names: [], others: [bar.label] };
    const arrows = marks.arrows.length ? drawArrows(context, view, places.districts, marks.arrows) : [];
    const figures = drawFigures(context, view, arrows, marks.arrow_figures);
    const keptClear = [
      ...arrows.map((arrow) => square(arrow, Math.abs(arrow.size) / 2)),
      ...figures.map((figure) => figure.box),
      ...marks.keep_clear.map((place) => square(view.point(place), KEPT_CLEAR_PIXELS)),
    ];
    const names = drawNames(context, places, view, marks, [...obstacles, bar.box, ...keptClear]);
    return { names, others: [...figures.map((figure) => figure.text), bar.label] };
  }
}
