// A browser that is set to English drops a comma that is typed in a number box, so that 1,5 would become 15.
// A comma is a decimal mark in a language that writes one, and in any box that is too small to need thousands.
if (!window.tbplanReadsCommas) {
  window.tbplanReadsCommas = true;
  document.addEventListener("beforeinput", (event) => {
    const box = event.target;
    if (box.type !== "number" || !/^[^,.]*,[^,.]*$/.test(event.data ?? "")) return;
    const isSmall = box.max !== "" && 1000 >= Number(box.max);
    if (!isSmall && document.documentElement.dataset.decimalMark !== ",") return;
    event.preventDefault();
    document.execCommand("insertText", false, event.data.replace(",", "."));
  });
}
