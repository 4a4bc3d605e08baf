// Lists the text on the page that cannot be read whole. Tables and map names are drawn on canvases, and are not seen.
() => {
  const SLACK = 1.5;
  const FLOATING = ".st-key-weight-controls"; // on a phone, the page scrolls under these
  const faults = new Set();
  const isShown = (element) => element.checkVisibility({ opacityProperty: true, visibilityProperty: true });

  // What cuts a line short, if anything. Text that can be scrolled to is not cut.
  function cutter(element, line) {
    let scrollsAcross = false;
    let scrollsDown = false;
    for (let box = element; box; box = box.parentElement) {
      const style = getComputedStyle(box);
      const edges = box.getBoundingClientRect();
      if (style.display === "inline" || style.display === "contents") continue;
      if (style.overflowX !== "visible" && Math.min(edges.width, edges.height) <= 1) return "unseen";
      scrollsAcross ||= /auto|scroll/.test(style.overflowX) && box.dataset.testid !== "stMain";
      scrollsDown ||= /auto|scroll/.test(style.overflowY);
      const isWider = line.left < edges.left - SLACK || line.right > edges.right + SLACK;
      const isTaller = line.top < edges.top - line.height / 4 || line.bottom > edges.bottom + line.height / 4;
      if (isWider && style.overflowX !== "visible" && !scrollsAcross) return "cut at the side";
      if (isTaller && style.overflowY !== "visible" && !scrollsDown) return "cut at the top or foot";
      if ((isWider || isTaller) && style.overflowX !== "visible" && box.dataset.testid !== "stMain") return "unseen";
      if (box.dataset.testid === "stMain" || style.position === "fixed") break;
    }
    return null;
  }

  function overlap(one, other) {
    const across = Math.min(one.right, other.right) - Math.max(one.left, other.left);
    const down = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
    return across > SLACK && down > Math.min(one.height, other.height) / 2;
  }

  const seen = [];
  function noteOverlap(text) {
    const beside = seen.filter((other) => other.element !== text.element && other.layer === text.layer);
    const under = beside.find((other) => overlap(text.line, other.line));
    if (under) faults.add(`over “${under.words}”: ${text.words}`);
    seen.push(text);
  }

  const walker = document.createTreeWalker(document.querySelector('[data-testid="stMain"]'), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const words = walker.currentNode.data.trim();
    const element = walker.currentNode.parentElement;
    // A banner on a phone keeps to one line on purpose, and opens.
    if (!words || !isShown(element) || element.closest('canvas, .tb-banner, [data-testid="stIconMaterial"]')) continue;
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    for (const line of range.getClientRects()) {
      const fault = line.width ? cutter(element, line) : "unseen";
      if (fault === "unseen") continue;
      if (fault) faults.add(`${fault}: ${words}`);
      else noteOverlap({ element, line, words, layer: element.closest(FLOATING) });
    }
  }

  const ruler = document.createElement("canvas").getContext("2d");
  for (const field of document.querySelectorAll('[data-testid="stMain"] input:is([type="text"], [role="combobox"])')) {
    const style = getComputedStyle(field);
    const [words] = (field.value || field.placeholder).split(" · "); // other spellings follow, only for the search
    const room = field.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    if (isShown(field) && ruler.measureText(words).width > room + SLACK) faults.add(`too long for its box: ${words}`);
  }
  return [...faults];
}
