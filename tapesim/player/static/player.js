import { diagramView } from "./diagram.js";
import { byId, withCommas } from "./drawing.js";
import { pathsView } from "./paths.js";
import { Run, lastAtMost, readRecording } from "./run.js";
import { sourceView } from "./source.js";
import { showStatus } from "./status.js";
import { tapesView } from "./tapes.js";

/** In steps a second. */
const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 10_000, 100_000];

const run = new Run(await readRecording(byId("recording").textContent));
const { start, stop, compiled } = run.data;
const [time, stepBox, speed] = ["time", "step", "speed"].map(byId);
let animation = null;

byId("loading").remove();
document.querySelector("main").classList.toggle("imported", !compiled);
byId("chain").hidden = byId("notation").hidden = !compiled;
byId("last").textContent = withCommas(stop);
for (const input of [time, stepBox]) Object.assign(input, { min: start, max: stop });
stepBox.style.width = `${String(stop).length + 6}ch`;
speed.append(...SPEEDS.map((each) => new Option(`${withCommas(each)} step${each > 1 ? "s" : ""}/s`, each)));
speed.value = compiled ? 10 : 3;
const views = [tapesView(run), sourceView(run, runTo), pathsView(run, goTo), diagramView(run), () => showStatus(run)];

function show(step) {
  run.goTo(Math.min(Math.max(step, start), stop));
  time.value = stepBox.value = run.step;
  for (const view of views) view();
}

function goTo(step) {
  pause();
  show(step);
}

function pause() {
  cancelAnimationFrame(animation);
  animation = null;
  byId("play").textContent = "Play";
}

function play() {
  if (run.step === stop) show(start);
  byId("play").textContent = "Pause";
  let [before, owed] = [performance.now(), 1];
  const frame = () => {
    // A tab that was hidden does not leap ahead.
    owed += (Math.min(performance.now() - before, 250) / 1000) * speed.value;
    before = performance.now();
    if (owed >= 1) show(run.step + Math.floor(owed));
    owed %= 1;
    if (run.step === stop) pause();
    else animation = requestAnimationFrame(frame);
  };
  frame();
}

/** If the line does not run again in that direction, it goes to the nearest time that it did. */
function runTo(row, direction) {
  const isWanted = (each) => each === row;
  goTo(run.arrival(direction, isWanted) ?? run.arrival(-direction, isWanted) ?? run.step);
}

function changeSpeed(by) {
  speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + by, 0), SPEEDS.length - 1);
}

const BUTTONS = {
  play: () => (animation === null ? play() : pause()),
  "step-back": () => goTo(run.step - 1),
  "step-on": () => goTo(run.step + 1),
  "line-back": () => goTo(run.arrival(-1) ?? start),
  "line-on": () => goTo(run.arrival(1) ?? stop),
};
const KEYS = {
  " ": BUTTONS.play,
  ArrowLeft: BUTTONS["step-back"],
  ArrowRight: BUTTONS["step-on"],
  ArrowUp: BUTTONS["line-back"],
  ArrowDown: BUTTONS["line-on"],
  PageUp: () => goTo(run.phaseSteps[lastAtMost(run.phaseSteps, run.step - 1)] ?? start),
  PageDown: () => goTo(run.phaseSteps[lastAtMost(run.phaseSteps, run.step) + 1] ?? stop),
  Home: () => goTo(start),
  End: () => goTo(stop),
  "-": () => changeSpeed(-1),
  "+": () => changeSpeed(1),
  "=": () => changeSpeed(1),
};

for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
time.addEventListener("input", () => goTo(time.valueAsNumber));
stepBox.addEventListener("focus", pause);
stepBox.addEventListener("change", () => goTo(stepBox.value ? Math.round(stepBox.valueAsNumber) : run.step));
addEventListener("resize", () => show(run.step));
addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTaken = target === stepBox || target === speed || (key === " " && target.tagName === "BUTTON");
  if (isTaken || event.ctrlKey || event.metaKey || event.altKey || !KEYS[key]) return;
  event.preventDefault();
  KEYS[key]();
});
show(start);
