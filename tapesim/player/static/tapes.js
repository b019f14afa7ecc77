import { byId, colourFor, element, labelText, withCommas } from "./drawing.js";

const LABEL_ROWS = 3;
const LABEL_HEIGHT = 14;
const LETTER_WIDTH = 7.3;

export function tapesView(run) {
  const longest = Math.max(...run.data.alphabet.map((symbol) => [...symbol].length));
  const cellWidth = 13 + 9 * Math.min(longest, 8);
  byId("tapes").style.setProperty("--cell", `${cellWidth}px`);
  const tapes = run.data.tapes.map((_, number) => new TapeView(run, number, cellWidth));
  return () => {
    const labels = labelsNow(run);
    for (const tape of tapes) tape.show(labels.filter((label) => label.tape === tape.number));
  };
}

/** The innermost call's come first, so that they get the room. */
function labelsNow(run) {
  const { data, step } = run;
  if (data.compiled && (step === 0 || (!run.rule && data.answer))) {
    const start = data.tapes[0].first + run.heads[0];
    const blank = run.cells[0].indexOf(0, run.heads[0]);
    const stop = data.tapes[0].first + (blank < 0 ? run.cells[0].length : blank);
    const name = step ? `answer: ${data.answer}` : `input: ${data.input}`;
    return [{ tape: 0, start, stop, kind: "boundary", name, variable: "" }];
  }
  const innermost = run.calls.findLast((call) => call.name);
  return run.calls.toReversed().flatMap((call) => {
    const isOuter = call.name && call !== innermost;
    return call.labels.map((label) => ({ ...label, owner: isOuter ? call.name : "" }));
  });
}

/** The view holds still while the head is in it, so that the head is seen to move. */
class TapeView {
  constructor(run, number, cellWidth) {
    Object.assign(this, { run, number, cellWidth });
    this.cells = element("div", "cells");
    this.head = element("div", "head");
    this.labels = element("div", "labels");
    this.position = element("div", "aside position");
    this.view = element("div", "view", this.cells, this.labels, this.head);
    const side = element("div", "", `tape ${number}`, this.position, this.#pan("‹", -1), this.#pan("›", 1));
    byId("tapes").append(element("div", "tape", side, this.view));
  }

  #pan(sign, direction) {
    const button = element("button", "", sign);
    button.title = button.ariaLabel = `Look ${direction < 0 ? "left" : "right"} on tape ${this.number}`;
    button.addEventListener("click", () => {
      this.left += direction * Math.ceil(this.width / 2);
      this.#draw();
    });
    return button;
  }

  show(labels) {
    this.shownLabels = labels;
    this.width = Math.max(Math.floor(this.view.clientWidth / this.cellWidth), 3);
    this.at = this.run.data.tapes[this.number].first + this.run.heads[this.number];
    if (!(this.at >= this.left && this.at < this.left + this.width)) {
      // A compiled machine keeps its values to the left of its heads.
      const isNearStart = this.at >= -2 && this.at < this.width - 2;
      this.left = isNearStart ? -2 : this.at - Math.floor(this.width * (this.run.data.compiled ? 0.7 : 0.5));
    }
    this.#draw();
  }

  #draw() {
    const { run, left, width, number } = this;
    const cells = Array.from({ length: width }, (_, k) => {
      const symbol = run.cells[number][left + k - run.data.tapes[number].first];
      return element("span", symbol ? "" : "blank", run.data.alphabet[symbol] ?? "?");
    });
    this.cells.replaceChildren(...cells);
    this.cells.dataset.left = left;
    this.position.textContent = `at ${withCommas(this.at)}`;
    this.head.style.transform = `translateX(${(this.at - left) * this.cellWidth}px)`;
    this.labels.replaceChildren();
    const rows = Array.from({ length: LABEL_ROWS }, () => []);
    const visible = this.shownLabels.filter(({ start, stop }) => stop > left && start < left + width);
    const need = (label) => (label.kind === "own" ? 2 : label.owner ? 1 : 0);
    // From the right, so that a label's text seldom crosses the line that leads to another.
    for (const label of visible.toSorted((a, b) => need(a) - need(b) || b.start - a.start)) {
      this.#drawLabel(label, cells, rows);
    }
  }

  /** Its text goes in the first of the `rows` that has room, or else only in a tooltip. */
  #drawLabel(label, cells, rows) {
    const [from, to] = [Math.max(label.start - this.left, 0), Math.min(label.stop - this.left, this.width)];
    const isOwn = label.kind === "own";
    const owner = label.owner && !isOwn ? `${label.owner}'s ` : "";
    const text = owner + labelText(label) + (label.isBackwards && label.value !== "[]" ? ", backwards" : "");
    const style = isOwn ? "own" : label.owner ? "outer" : "";
    const brace = element("div", `brace ${style} ${["cells", "changing"].includes(label.kind) ? "cells-for" : ""}`);
    const caption = element("div", `label ${style}`, element("span", "", text));
    const start = from * this.cellWidth + 1;
    Object.assign(brace.style, { left: `${start}px`, width: `${(to - from) * this.cellWidth - 3}px` });
    Object.assign(brace.dataset, { start: label.start, stop: label.stop, text });
    for (const node of [brace, caption, ...cells.slice(from, to)]) {
      node.title = text;
      if (!style) colourFor(label.variable, node);
    }
    this.labels.append(brace);
    const length = text.length * LETTER_WIDTH + 8;
    const x = Math.max(Math.min(start, this.view.clientWidth - length), 0);
    const row = rows.findIndex((taken) => taken.every(([a, b]) => x >= b || x + length <= a));
    if (row < 0) return;
    rows[row].push([x, x + length]);
    Object.assign(caption.style, { left: `${x}px`, paddingTop: `${1 + row * LABEL_HEIGHT}px` });
    if (x < start) caption.style.border = 0;
    this.labels.append(caption);
  }
}
