// Records when the map's pixels last changed. They are read back only after a frame in which something was drawn.
window.repaints = { pressed: 0, changed: 0, colours: 0 };
addEventListener("keydown", () => { repaints.pressed = performance.now(); }, true);

const draw = WebGL2RenderingContext.prototype.drawElements, drawMany = WebGL2RenderingContext.prototype.drawElementsInstanced;
const copy = new OffscreenCanvas(300, 110).getContext("2d", { willReadFrequently: true });
let waiting = false, last = "";

function look(canvas) {
  waiting = false;
  copy.clearRect(0, 0, 300, 110);
  copy.drawImage(canvas, 0, 0, 300, 110);
  const pixels = new Uint32Array(copy.getImageData(0, 0, 300, 110).data.buffer), now = pixels.join();
  if (now !== last) Object.assign(repaints, { changed: performance.now(), colours: new Set(pixels).size });
  last = now;
}

for (const [name, original] of [["drawElements", draw], ["drawElementsInstanced", drawMany]]) {
  WebGL2RenderingContext.prototype[name] = function (...values) {
    if (!waiting) queueMicrotask(() => look(this.canvas));
    waiting = true;
    return original.apply(this, values);
  };
}
