import { byId, element } from "./drawing.js";
import { lastAtMost } from "./run.js";

/** The first is grey: it is for the steps outside any phase. */
const phaseColour = (index) => `hsl(${(62 + 137.5 * index) % 360} ${index ? "70% 55% / 0.3" : "0% 55% / 0.12"})`;

export function pathsView(run, goTo) {
  const { start, stop, phases } = run.data;
  const [plot, canvas] = [byId("plot"), byId("paths")];
  const names = [...new Set([run.data.unnamedPhase, ...phases.map(([, name]) => name)])];
  for (const [index, name] of names.length > 1 ? names.entries() : []) {
    byId("phases").appendChild(element("span", "", name)).style.borderColor = phaseColour(index);
  }
  canvas.style.height = `${Math.max(32 * run.heads.length, 80)}px`;
  const draw = () => drawPaths(run, canvas, names);
  new ResizeObserver(draw).observe(canvas);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);

  const point = (event) => {
    const box = plot.getBoundingClientRect();
    if (event.buttons === 1) goTo(start + Math.round(((event.clientX - box.left) / box.width) * (stop - start)));
  };
  plot.addEventListener("pointerdown", point);
  plot.addEventListener("pointermove", point);
  return () => (byId("now").style.left = `calc(${(100 * (run.step - start)) / (stop - start || 1)}% - 1px)`);
}

function drawPaths(run, canvas, names) {
  const { start, stop, phases, tapes } = run.data;
  const scale = devicePixelRatio;
  const width = (canvas.width = Math.round(canvas.clientWidth * scale));
  const height = (canvas.height = Math.round(canvas.clientHeight * scale));
  const pen = canvas.getContext("2d");
  const stepAt = (x) => start + Math.round((x / width) * (stop - start));
  for (let x = 0; x < width; x++) {
    pen.fillStyle = phaseColour(names.indexOf(phases[lastAtMost(run.phaseSteps, stepAt(x))][1]));
    pen.fillRect(x, 0, 1, height);
  }
  const style = getComputedStyle(canvas);
  const lane = height / tapes.length;
  pen.font = `${11 * scale}px system-ui, sans-serif`;
  tapes.forEach((_, tape) => {
    const ranges = headRanges(run, tape, width, stepAt);
    const lowest = Math.min(...ranges.map(([low]) => low));
    const reach = Math.max(...ranges.map(([, high]) => high)) - lowest || 1;
    const y = (position) => lane * (tape + 0.92 - (0.84 * (position - lowest)) / reach);
    pen.fillStyle = style.color;
    ranges.forEach(([low, high], x) => pen.fillRect(x, y(high), 1, y(low) - y(high) + scale));
    pen.clearRect(0, Math.round(lane * tape), width, scale);
    pen.strokeStyle = style.getPropertyValue("--paper");
    pen.lineWidth = 3 * scale;
    pen.strokeText(`tape ${tape}`, 5 * scale, lane * tape + 12 * scale);
    pen.fillText(`tape ${tape}`, 5 * scale, lane * tape + 12 * scale);
  });
}

/** For each column of pixels, the head's lowest and highest position. Nothing is sampled. */
function headRanges(run, tape, width, stepAt) {
  let position = 0;
  return Array.from({ length: width }, (_, x) => {
    let [low, high] = [position, position];
    for (let step = stepAt(x), end = stepAt(x + 1); step < end; step++) {
      position += run.ruleAt(step).move[tape];
      low = Math.min(low, position);
      high = Math.max(high, position);
    }
    return [low, high];
  });
}
