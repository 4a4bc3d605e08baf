// A map as an image for a slide. It is made in the browser, and nothing is sent anywhere.

import { cleared, element, font, knownLanguage } from "./elements.js";
import { noteOf } from "./legend.js";
import { INK, KEY_PIXELS, keysOf } from "./symbols.js";

const WIDTH = 1920;
const HEIGHT = 1080;
const MARGIN = 60;
const INNER = WIDTH - 2 * MARGIN;
const FRAME = new DOMRect(MARGIN, 160, INNER, 730);
const RAMP_TOP = 915;
const KEYS_TOP = 1000;
const SWATCH_WIDTH = 130;
const KEY_ZOOM = 1.8;
const GREY = "#52606a";
const ILLUSTRATIVE = "#55267a";
const PRODUCT = "TB Planner";
const MOST_FRAMES = 30;

const nextFrame = () => new Promise(requestAnimationFrame);

// The type shrinks until the text fits. Gives the text's width.
function write(context, text, x, y, { size, weight = 400, colour = INK, align = "left", most = INNER }) {
  context.font = font(size, weight);
  context.font = font(size * Math.min(1, most / context.measureText(text).width), weight);
  Object.assign(context, { fillStyle: colour, textAlign: align }).fillText(text, x, y);
  return context.measureText(text).width;
}

// The map is drawn again with as many pixels as the image needs, since an enlarged copy would be blurred.
async function copyMap(context, overlay, box, zoom) {
  const { deck, mapCanvas, view } = overlay;
  deck.setProps({ useDevicePixels: zoom });
  try {
    for (let frame = 0; frame < MOST_FRAMES && Math.abs(mapCanvas.width - view.width * zoom) > 2; frame++) {
      await nextFrame();
      deck.redraw("image");
    }
    deck.redraw("image");
    context.drawImage(mapCanvas, box.x, box.y, box.width, box.height);
  } finally {
    deck.setProps({ useDevicePixels: true });
    deck.redraw("image");
  }
}

async function drawMap(context, overlay) {
  const { width, height } = overlay.view;
  const zoom = Math.min(FRAME.width / width, FRAME.height / height);
  const box = new DOMRect(
    Math.round(FRAME.x + (FRAME.width - width * zoom) / 2),
    Math.round(FRAME.y + (FRAME.height - height * zoom) / 2),
    Math.round(width * zoom),
    Math.round(height * zoom),
  );
  context.fillStyle = getComputedStyle(overlay.mapCanvas).getPropertyValue("--tb-sea");
  context.fillRect(box.x, box.y, box.width, box.height);
  await copyMap(context, overlay, box, zoom);
  const sheet = document.createElement("canvas");
  overlay.drawGround(cleared(sheet, width, height, zoom));
  context.drawImage(sheet, box.x, box.y);
  overlay.drawSigns(cleared(sheet, width, height, zoom), []);
  context.drawImage(sheet, box.x, box.y);
  return zoom;
}

function drawRamp(context, data) {
  const left = (WIDTH - data.colours.length * SWATCH_WIDTH) / 2;
  data.colours.forEach((colour, index) => {
    const x = left + index * SWATCH_WIDTH;
    Object.assign(context, { fillStyle: colour }).fillRect(x, RAMP_TOP, SWATCH_WIDTH, 26);
    const style = { size: 28, align: "center", most: SWATCH_WIDTH - 10 };
    write(context, data.labels[index] ?? "", x + SWATCH_WIDTH, RAMP_TOP + 58, style);
  });
}

// With circles, the keys are enlarged as much as the map is, so that the key's circle stays true.
function drawKeys(context, data, mapZoom) {
  const keys = keysOf(data);
  const zoom = data.marks.circles ? mapZoom : KEY_ZOOM;
  const side = KEY_PIXELS * zoom;
  const gap = 30;
  const middle = (data.colours.length ? KEYS_TOP : RAMP_TOP) + 22;
  context.font = font(28);
  const widths = keys.map((key) => Math.min(context.measureText(key.label).width, INNER / keys.length - side - gap));
  let x = (WIDTH + gap - widths.reduce((sum, width) => sum + side + width + gap, 0)) / 2;
  keys.forEach((key, index) => {
    const symbol = document.createElement("canvas");
    key.draw(cleared(symbol, KEY_PIXELS, KEY_PIXELS, zoom));
    context.drawImage(symbol, x, middle - side / 2);
    write(context, key.label, x + side + 4, middle + 9, { size: 28, most: widths[index] });
    x += side + widths[index] + gap;
  });
}

function today() {
  const language = knownLanguage();
  // Swedish writes dates as 2026-12-31, which reads the same in every language.
  return new Date().toLocaleDateString(language ?? "sv", { dateStyle: language ? "long" : "short" });
}

function drawHeading(context, data, place) {
  write(context, data.title, MARGIN, 74, { size: 50, weight: 650, colour: "#14505c" });
  const style = { size: 32, weight: 650, colour: ILLUSTRATIVE, align: "right" };
  const labelWidth = data.illustrative ? write(context, data.words.illustrative, WIDTH - MARGIN, 138, style) : 0;
  const facts = [place, noteOf(data), `${PRODUCT}, ${today()}`].filter(Boolean).join(" · ");
  write(context, facts, MARGIN, 138, { size: 32, colour: GREY, most: INNER - labelWidth - 40 });
}

export async function downloadSlide(overlay, data) {
  if (!overlay.view) return;
  const project = data.project ?? document.title.replace(` · ${PRODUCT}`, "");
  const place = [...new Set([data.marks.province, project])].filter(Boolean).join(", ");
  const slide = document.createElement("canvas");
  const context = cleared(slide, WIDTH, HEIGHT, 1);
  Object.assign(context, { fillStyle: "white" }).fillRect(0, 0, WIDTH, HEIGHT);
  drawHeading(context, data, place);
  const zoom = await drawMap(context, overlay);
  drawRamp(context, data);
  drawKeys(context, data, zoom);

  const image = await new Promise((done) => slide.toBlob(done));
  const name = `${place} ${data.title}`.trim().replace(/[\\/:*?"<>|\s.,]+/g, "-").slice(0, 80);
  const link = Object.assign(element("a", ""), { href: URL.createObjectURL(image), download: `${name}.png` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
