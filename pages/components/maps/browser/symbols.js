// The symbols that the map, its legend and its image share.

import { cleared } from "./elements.js";

export const INK = "#1b2730";
const MORE = "#a50f5d";
const FEWER = "#0b5cad";
const HATCH_PIXELS = 8;

// A dark line beside a light one shows on every colour.
export function hatching(context) {
  const ratio = context.getTransform().a;
  const side = Math.round(HATCH_PIXELS * ratio);
  const tile = document.createElement("canvas");
  const pen = cleared(tile, side, side, 1);
  pen.lineWidth = 0.8 * ratio;
  for (const [colour, shift] of [["rgb(255 255 255 / 0.45)", 1.2 * ratio], ["rgb(40 40 40 / 0.3)", 0]]) {
    pen.strokeStyle = colour;
    pen.beginPath();
    for (const start of [-side, 0, side]) {
      pen.moveTo(start + shift - side, 2 * side);
      pen.lineTo(start + shift + 2 * side, -side);
    }
    pen.stroke();
  }
  const pattern = context.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().scale(1 / ratio));
  return pattern;
}

export function colourOfMove(size) {
  return size > 0 ? MORE : FEWER;
}

// It points up if `size` is above 0, and down if it is below.
export function drawArrow(context, x, y, size) {
  context.beginPath();
  context.moveTo(x, y - size);
  context.lineTo(x + 0.9 * size, y + 0.7 * size);
  context.lineTo(x - 0.9 * size, y + 0.7 * size);
  context.closePath();
  Object.assign(context, { strokeStyle: "white", lineWidth: 2, lineJoin: "round", fillStyle: colourOfMove(size) });
  context.stroke();
  context.fill();
}

export function circle(x, y, radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

export const KEY_PIXELS = 24;

function drawSquare(context, fill) {
  Object.assign(context, { fillStyle: fill, strokeStyle: "#8a959c", lineWidth: 1 });
  context.fillRect(4.5, 5.5, 15, 13);
  context.strokeRect(4.5, 5.5, 15, 13);
}

function drawRing(context, radius) {
  Object.assign(context, { strokeStyle: INK, lineWidth: 1 });
  context.stroke(circle(KEY_PIXELS / 2, KEY_PIXELS / 2, radius));
}

// The legend's entries beside its ramp. Each can draw its symbol in a square of KEY_PIXELS.
export function keysOf({ keys, marks, words }) {
  const middle = KEY_PIXELS / 2;
  const entries = keys.map(([colour, label]) => ({ label, draw: (context) => drawSquare(context, colour) }));
  if (marks.uncertain.length) {
    entries.push({ label: words.uncertain, draw: (context) => drawSquare(context, hatching(context)) });
  }
  if (marks.arrows.length) {
    entries.push({ label: words.more, draw: (context) => drawArrow(context, middle, middle, 7) });
    entries.push({ label: words.fewer, draw: (context) => drawArrow(context, middle, middle, -7) });
  }
  if (marks.circles) {
    entries.push({ label: marks.circles.key, draw: (context) => drawRing(context, marks.circles.key_radius) });
  }
  return entries;
}
