// Places' names. The browser draws the text itself, so every script is shaped as it is on the rest of the page.

import { font } from "./elements.js";
import { INK } from "./symbols.js";

const DISTRICTS_FROM_PIXELS = 30; // a typical district's width
const FEWEST_NAMES = 6;
const MAP_PIXELS_PER_NAME = 7000; // any more names would hide the colours
const LAND_PIXELS_PER_NAME = 1500;
const TRIES_PER_NAME = 8; // measuring thousands of names would slow a drag
const TINY_PIXELS = 28; // a name on a smaller place would hide it
const GAP = 2;
const PROVINCE = { size: 11.5, weight: 600, colour: INK, longestLine: 50 };
const PROVINCE_AMONG_DISTRICTS = { size: 12.5, weight: 700, colour: "#46555f", longestLine: 90 };
const DISTRICT = { size: 11, weight: 400, colour: INK, longestLine: 80 };
const CHOSEN = { size: 12, weight: 700, colour: INK, longestLine: 120 };

// The names that this view should have, the most important first.
function wanted(places, view, marks) {
  const hasProvinces = places.provinces.length > 1;
  const isClose = places.districtDegrees * view.pixelsPerDegree >= DISTRICTS_FROM_PIXELS;
  const inProvince = marks.rows && new Set(marks.rows);
  const showsDistricts = !hasProvinces || isClose || inProvince;
  const styled = (list, style) => list.map((place) => ({ place, style }));

  const chosen = styled(places.districts.filter((place) => place.row === marks.chosen), CHOSEN);
  const others = places.provinces.filter((place) => hasProvinces && place.name !== marks.province);
  if (!showsDistricts) return [...chosen, ...styled(others, PROVINCE)];
  const provinces = styled(others, PROVINCE_AMONG_DISTRICTS);
  const unchosen = places.districts.filter((place) => place.row !== marks.chosen);
  const districts = styled(unchosen.filter((place) => !inProvince || inProvince.has(place.row)), DISTRICT);
  return inProvince ? [...chosen, ...districts, ...provinces] : [...chosen, ...provinces, ...districts];
}

// A long name breaks at the space nearest its middle.
function linesOf(context, name, longestLine) {
  const spaces = [...name.matchAll(/ /g)].map((match) => match.index);
  if (!spaces.length || context.measureText(name).width <= longestLine) return [name];
  const offCentre = (index) => Math.abs(index - name.length / 2);
  const [split] = spaces.sort((first, second) => offCentre(first) - offCentre(second));
  return [name.slice(0, split), name.slice(split + 1)];
}

// Heights are measured too, since Khmer stacks marks above and below its letters.
function measured(context, name, style) {
  context.font = font(style.size, style.weight);
  const lines = linesOf(context, name, style.longestLine);
  const sizes = lines.map((line) => context.measureText(line));
  const ascent = Math.max(0.75 * style.size, ...sizes.map((size) => size.actualBoundingBoxAscent));
  const descent = Math.max(0.25 * style.size, ...sizes.map((size) => size.actualBoundingBoxDescent));
  const width = Math.max(...sizes.map((size) => size.width));
  return { lines, ascent, lineHeight: ascent + descent, width, height: lines.length * (ascent + descent) };
}

function overlap(first, second) {
  const across = first.left < second.right + GAP && second.left < first.right + GAP;
  return across && first.top < second.bottom + GAP && second.top < first.bottom + GAP;
}

// The radius of a tiny district, its circle or its arrow, which its name should leave in view. Otherwise 0.
function radiusToSpare(place, view, marks) {
  if (place.row === null) return 0;
  const pixels = marks.circles ? 2 * marks.circles.scale * Math.sqrt(place.people) : place.degrees * view.pixelsPerDegree;
  const arrow = Math.abs(marks.arrows[place.row] ?? 0);
  return Math.max(pixels < TINY_PIXELS ? pixels / 2 : 0, arrow && arrow / 2 + GAP);
}

// On its point, or just below or above it. It may not move onto one of the `neighbours`, which it would seem to name.
function freeBox({ x, y }, { width, height }, spare, view, taken, neighbours) {
  const boxFrom = (top) => new DOMRect(x - width / 2, top, width, height);
  const covers = (box, point) => point.x > box.left && point.x < box.right && point.y > box.top && point.y < box.bottom;
  const isFree = (box) => {
    const isInside = view.shows(box) && view.shows({ x: box.right, y: box.bottom });
    return isInside && !taken.some((other) => overlap(box, other));
  };
  const moved = [boxFrom(y + spare + 1), boxFrom(y - spare - 1 - height)].filter(isFree);
  const beside = moved.find((box) => !neighbours.some((point) => covers(box, point)));
  const centred = [boxFrom(y - height / 2)].find(isFree);
  return spare ? (beside ?? centred) : (centred ?? beside);
}

function mostNames(places, view) {
  const land = places.districts.reduce((sum, place) => sum + (place.degrees * view.pixelsPerDegree) ** 2, 0);
  const byMap = Math.max(2 * FEWEST_NAMES, (view.width * view.height) / MAP_PIXELS_PER_NAME);
  return Math.max(FEWEST_NAMES, Math.min(byMap, land / LAND_PIXELS_PER_NAME));
}

export function drawHaloed(context, text, x, y, colour) {
  Object.assign(context, { strokeStyle: "rgb(255 255 255 / 0.85)", lineWidth: 2.6, lineJoin: "round", fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

// No name covers another, or any box in `obstacles`. Gives each name that was drawn, with its box.
export function drawNames(context, places, view, marks, obstacles) {
  const most = mostNames(places, view);
  const taken = [...obstacles];
  const drawn = [];
  context.textAlign = "center";
  const all = wanted(places, view, marks).map((name) => ({ ...name, point: view.point(name.place.at) }));
  const inView = all.filter((name) => view.shows(name.point));
  const points = inView.map((name) => name.point);
  for (const { place, style, point } of inView.slice(0, TRIES_PER_NAME * most)) {
    if (drawn.length >= most) break;
    const text = measured(context, place.name, style);
    const box = freeBox(point, text, radiusToSpare(place, view, marks), view, taken, points);
    if (!box) continue;
    text.lines.forEach((line, index) => {
      drawHaloed(context, line, point.x, box.top + text.ascent + index * text.lineHeight, style.colour);
    });
    taken.push(box);
    drawn.push({ name: place.name, box });
  }
  return drawn;
}
