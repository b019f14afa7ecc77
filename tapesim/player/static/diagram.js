import { byId } from "./drawing.js";

const NODE_HEIGHT = 17;
const MOST_RULES_ON_AN_ARROW = 4;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** The states stand in a ring, with the start on the left. */
export function diagramView(run) {
  const { diagram, states } = run.data;
  if (!diagram) return () => {};
  byId("states").hidden = false;
  const count = diagram.accepting.length;
  const radius = Math.max(20 * count, 90);
  const nodes = diagram.accepting.map((_, state) => {
    const angle = Math.PI * (1 + (2 * (state - diagram.start)) / count);
    const name = states[state].length > 16 ? `${states[state].slice(0, 15)}…` : states[state];
    const [x, y] = [2 * radius * Math.cos(angle), radius * Math.sin(angle)];
    return { x, y, angle, name, width: Math.max(4 * name.length + 14, NODE_HEIGHT) };
  });
  const arrows = new Map(diagram.arrows.map(([a, b, rules]) => [`${a} ${b}`, arrow(nodes[a], nodes[b], rules)]));
  const circles = nodes.map(({ x, y, name, width }, state) => {
    const ring = (more) => shape("ellipse", { cx: x, cy: y, rx: width + more, ry: NODE_HEIGHT + more });
    const rings = diagram.accepting[state] ? [ring(2), ring(-2)] : [ring(0)];
    return shape("g", {}, shape("title", {}, states[state]), ...rings, shape("text", { x, y }, name));
  });
  const svg = byId("diagram");
  svg.append(...arrows.values(), ...circles);
  const box = svg.getBBox();
  svg.setAttribute("viewBox", `${box.x - 6} ${box.y - 6} ${box.width + 12} ${box.height + 12}`);
  svg.style.maxWidth = `${1.2 * box.width}px`;
  if (count > 10) svg.style.maxHeight = "none";
  return () => {
    circles.forEach((circle, state) => circle.classList.toggle("present", state === run.state));
    for (const [ends, drawn] of arrows) drawn.classList.toggle("firing", ends === `${run.state} ${run.rule?.next}`);
  };
}

function towards({ x, y }, angle, across, down = across) {
  return { x: x + across * Math.cos(angle), y: y + down * Math.sin(angle) };
}

/** A loop points away from the ring. Another arrow bends, so that the one back has room. */
function arrow(from, to, rules) {
  const onRim = (node, angle) => towards(node, angle, node.width + 2, NODE_HEIGHT + 2);
  const heading = (a, b) => Math.atan2(b.y - a.y, b.x - a.x);
  const texts = rules.length > MOST_RULES_ON_AN_ARROW ? [...rules.slice(0, MOST_RULES_ON_AN_ARROW - 1), "…"] : rules;
  let points, middle;
  if (from === to) {
    const [a, b] = [onRim(from, from.angle - 0.4), onRim(from, from.angle + 0.4)];
    points = [a, towards(a, from.angle - 0.5, 36), towards(b, from.angle + 0.5, 36), b];
    middle = towards(onRim(from, from.angle), from.angle, 34 + 4 * texts[0].length, 30 + 7 * texts.length);
  } else {
    const along = (share) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
    const aside = heading(from, to) - Math.PI / 2;
    const [a, b] = [towards(along(0.33), aside, 20), towards(along(0.67), aside, 20)];
    points = [onRim(from, heading(from, a)), a, b, onRim(to, heading(to, b))];
    middle = towards(along(0.44), aside, 18);
  }
  const pairs = (list) => list.map(({ x, y }) => `${x},${y}`).join(" ");
  const [width, height] = [7.3 * Math.max(...texts.map((text) => text.length)) + 4, 13 * texts.length + 2];
  const back = heading(points[3], points[2]);
  const tip = [points[3], towards(points[3], back - 0.4, 10), towards(points[3], back + 0.4, 10)];
  return shape(
    "g",
    { class: "arrow" },
    shape("title", {}, rules.join("\n")),
    shape("path", { d: `M${pairs(points.slice(0, 1))} C${pairs(points.slice(1))}` }),
    shape("polygon", { points: pairs(tip) }),
    shape("rect", { x: middle.x - width / 2, y: middle.y - height / 2, width, height }),
    ...texts.map((text, k) => shape("text", { x: middle.x, y: middle.y + 13 * (k - (texts.length - 1) / 2) }, text)),
  );
}
