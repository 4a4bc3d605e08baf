// The browser's side of a map: it joins the legend, the buttons and the overlay to the map that Streamlit draws.

import { fillLegend } from "./legend.js";
import { Overlay } from "./overlay.js";
import { downloadSlide } from "./slide.js";
import { Tools } from "./tools.js";
import { setTooltips } from "./tooltips.js";
import { findDeck } from "./view.js";

const LOOK_FOR_DECK_MS = 150;
const VIEW_AT_REST_MS = 400;
const WIDTH_TOLERANCE = 0.12;

await new Promise((done) => {
  const href = new URL("map.css", import.meta.url);
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload: done, onerror: done }));
});

// It lasts as long as its legend does, so that a rerun costs little and a button keeps the keyboard's focus.
class MapControls {
  constructor(legend) {
    this.legend = legend;
    this.box = legend.closest('[class*="st-key-mapbox"]');
    this.overlay = new Overlay(() => this.viewMoved());
    this.tools = new Tools(legend, {
      zoomIn: () => this.pressKey("Equal"),
      zoomOut: () => this.pressKey("Minus"),
      fit: () => this.report("fit", this.data.fittedTo ? null : this.overlay.view?.bounds()),
      circles: () => this.report("circles", !this.data.marks.circles),
      download: () => downloadSlide(this.overlay, this.data),
    });
    this.observer = new ResizeObserver(() => this.checkWidth());
    this.observer.observe(legend);
    // Streamlit loads the map later than the legend, and replaces it after each search, with no event for either.
    this.timer = setInterval(() => this.followDeck(), LOOK_FOR_DECK_MS);
  }

  update(data, report) {
    this.data = data;
    this.report = report;
    setTooltips(data);
    fillLegend(this.legend, data);
    this.tools.update(data);
    this.overlay.update(data);
    this.checkWidth(); // the window may have changed again while the last width was on its way
  }

  followDeck() {
    if (!this.legend.isConnected) {
      clearInterval(this.timer);
      this.observer.disconnect();
      maps.delete(this.legend);
      return;
    }
    const canvas = this.box.querySelector("canvas");
    if (!canvas || canvas === this.overlay.mapCanvas) return;
    const deck = findDeck(canvas);
    if (deck) this.overlay.attach(deck, canvas, () => this.tools.covered(canvas));
  }

  // Without a base map Streamlit shows no zoom buttons, so ours press the map's own + and − keys.
  pressKey(code) {
    this.box.querySelector("canvas")?.dispatchEvent(new KeyboardEvent("keydown", { code, bubbles: true }));
  }

  checkWidth() {
    const width = this.legend.offsetWidth;
    if (width && Math.abs(width / this.data.width - 1) > WIDTH_TOLERANCE) this.report("width", width);
  }

  // Fitted colours follow the view, once it has come to rest.
  viewMoved() {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => {
      const bounds = this.overlay.view.bounds();
      if (this.data.fittedTo && String(bounds) !== String(this.data.fittedTo)) this.report("fit", bounds);
    }, VIEW_AT_REST_MS);
  }
}

const maps = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  const legend = parentElement.querySelector(".tb-legend");
  if (!legend?.isConnected) return;
  if (!maps.has(legend)) maps.set(legend, new MapControls(legend));
  maps.get(legend).update(data, setStateValue);
}
