// The legend under a map.

import { cleared, element } from "./elements.js";
import { KEY_PIXELS, keysOf } from "./symbols.js";

function swatch(colour, label) {
  const box = element("div", "tb-swatch");
  box.style.borderTopColor = colour;
  box.append(element("span", "", label));
  return box;
}

function key({ label, draw }) {
  const symbol = element("canvas", "");
  symbol.ariaHidden = "true";
  draw(cleared(symbol, KEY_PIXELS, KEY_PIXELS, devicePixelRatio));
  const box = element("div", "tb-key");
  box.append(symbol, element("span", "", label));
  return box;
}

export function noteOf(data) {
  const fitted = data.offersFit && data.fittedTo ? data.words.fitted : "";
  return [data.about, fitted].filter(Boolean).join(" · ");
}

export function fillLegend(legend, data) {
  const keys = keysOf(data);
  const note = noteOf(data);
  const labels = keys.map((entry) => entry.label);
  const content = JSON.stringify([data.title, note, data.colours, data.labels, data.keys, labels, data.marks.circles]);
  if (legend.content === content) return;
  legend.content = content;

  const title = element("div", "tb-legend-title", data.title);
  if (note) title.append(element("small", "", note));
  const ramp = element("div", "tb-ramp");
  ramp.style.setProperty("--letters", Math.max(0, ...data.labels.map((label) => label.length)));
  ramp.append(...data.colours.map((colour, index) => swatch(colour, data.labels[index] ?? "")));
  const others = element("div", "tb-keys");
  others.append(...keys.map(key));
  legend.querySelectorAll(":scope > :not(.tb-tools)").forEach((old) => old.remove());
  legend.prepend(title, ramp, others);
}
