// Runs axe and returns its violations. Glyphs and code tokens are most of a chapter's
// nodes, and most of axe's time, so the repetitive ones are set aside while it runs.
async (within) => {
  const originals = new Map();
  const swap = (element, children) => {
    originals.set(element, [...element.childNodes]);
    element.replaceChildren(...children);
  };

  // A formula becomes a blank of its own width, so that it still scrolls if it did.
  const formulas = [...document.querySelectorAll("mjx-math, mjx-assistive-mml")];
  const widths = formulas.map((formula) => formula.offsetWidth);
  formulas.forEach((formula, i) => {
    const blank = document.createElement("span");
    blank.style.cssText = `display: inline-block; height: 1em; width: ${widths[i]}px`;
    swap(formula, [blank]);
  });

  // One token of each colour in each kind of box is enough to judge its contrast.
  const seen = new Set();
  for (const code of document.querySelectorAll("pre")) {
    const box = code.closest(".cell_input, .cell_output, .admonition")?.className;
    const tokens = [...code.childNodes].map((token) => {
      const kind = `${box} ${token.className}`;
      if (seen.has(kind)) return token.textContent;
      seen.add(kind);
      return token.cloneNode(true);
    });
    swap(code, tokens);
    code.normalize();
  }

  // Contrast is slow to measure, so text passes if the same ink has passed on the same
  // layers of background. Text that is placed freely may lie on anything, so it cannot.
  const look = (element) => {
    const { color, webkitTextFillColor, fontSize, fontWeight, textShadow } =
      getComputedStyle(element);
    const parts = [color, webkitTextFillColor, fontSize, fontWeight, textShadow];
    for (let layer = element; layer; layer = layer.parentElement) {
      const style = getComputedStyle(layer);
      if (style.position === "absolute") return element;
      const paint = `${style.backgroundColor} ${style.backgroundImage} ${style.opacity}`;
      if (paint !== "rgba(0, 0, 0, 0) none 1") parts.push(paint);
    }
    return parts.join();
  };
  const contrast = axe._audit.checks["color-contrast"];
  const measure = contrast.evaluate;
  const passed = new Set();
  contrast.evaluate = function (element, ...rest) {
    const key = look(element);
    if (passed.has(key)) return true;
    const verdict = measure.call(this, element, ...rest);
    // Axe also passes text that it finds hidden, which vouches for nothing.
    if (verdict === true && axe.commons.dom.isVisibleOnScreen(element)) passed.add(key);
    return verdict;
  };

  try {
    // With preload on, axe fetches imported style sheets from the wrong folder.
    const options = { resultTypes: ["violations"], preload: false };
    return (await axe.run(within, options)).violations;
  } finally {
    contrast.evaluate = measure;
    originals.forEach((children, element) => element.replaceChildren(...children));
  }
}
