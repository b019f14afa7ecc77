export const byId = (id) => document.getElementById(id);
export const withCommas = (number) => number.toLocaleString("en-US");

/** Strings among the children become text, never markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const hues = new Map();

/** Gives `node` the colour of a variable. Steps of the golden angle keep the hues apart. */
export function colourFor(variable, node) {
  if (!hues.has(variable)) hues.set(variable, (215 + 137.5 * hues.size) % 360);
  node.classList.add("variable");
  node.style.setProperty("--hue", hues.get(variable));
  return node;
}

export function labelText({ kind, name, value }) {
  const texts = { value: `${name} = ${value}`, changing: `${name} …`, cells: `cells for ${name}` };
  return texts[kind] ?? name;
}
