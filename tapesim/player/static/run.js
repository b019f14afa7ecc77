export async function readRecording(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
}

/** The index of the last of the sorted numbers that is at most `limit`, or -1. */
export function lastAtMost(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const STEPS_BETWEEN_CHECKPOINTS = 16384;
const MOST_CHECKPOINTS = 128;

/** The machine at any step of the recording. It goes back by replaying from a checkpoint. */
export class Run {
  constructor(data) {
    this.data = data;
    this.step = data.start;
    this.cells = data.tapes.map((tape) => Uint8Array.from(tape.cells));
    /** Indices into `cells`. */
    this.heads = Int32Array.from(data.tapes, (tape) => tape.head - tape.first);
    /** For each row of the source, its steps so far. */
    this.counts = new Float64Array(data.rows.length);
    for (const [row, steps] of data.earlier) this.counts[row] = steps;
    this.phaseSteps = data.phases.map(([step]) => step);
    this.checkpoints = [];
    this.spacing = Math.max(STEPS_BETWEEN_CHECKPOINTS, Math.ceil(data.fired.length / MOST_CHECKPOINTS));
    while (this.step < data.stop || !this.checkpoints.length) {
      this.checkpoints.push([this.heads, this.counts, ...this.cells].map((array) => array.slice()));
      this.advance(Math.min(this.step + this.spacing, data.stop));
    }
    this.totals = this.counts.slice();
    this.seek(data.start);
  }

  ruleAt(step) {
    return this.data.rules[this.data.fired[step - this.data.start]];
  }

  /** The rule about to fire, unless the machine has halted. */
  get rule() {
    return this.ruleAt(this.step);
  }

  get state() {
    return this.ruleAt(this.step - 1)?.next ?? this.data.state;
  }

  get phase() {
    return this.data.phases[lastAtMost(this.phaseSteps, this.step)][1];
  }

  advance(until) {
    const { cells, heads, counts } = this;
    for (let step = this.step; step < until; step++) {
      const { write, move, row } = this.ruleAt(step);
      for (let tape = 0; tape < heads.length; tape++) {
        if (write[tape] !== null) cells[tape][heads[tape]] = write[tape];
        heads[tape] += move[tape];
      }
      counts[row]++;
    }
    this.step = until;
  }

  seek(step) {
    if (step < this.step || step > this.step + this.spacing) {
      const index = Math.min(Math.floor((step - this.data.start) / this.spacing), this.checkpoints.length - 1);
      [this.heads, this.counts, ...this.cells].forEach((array, k) => array.set(this.checkpoints[index][k]));
      this.step = this.data.start + index * this.spacing;
    }
    this.advance(step);
  }

  /** Goes to `step`, and finds the calls there. A label lasts only while its cells stay the same. */
  goTo(step) {
    const { data } = this;
    const index = lastAtMost(data.chainSteps, step);
    if (index !== this.labelled?.index) {
      this.seek(data.chainSteps[index] ?? data.start);
      this.labelled = { index, cells: this.cells.map((cells) => cells.slice()) };
    }
    this.seek(step);
    this.calls = (data.chains[index] ?? []).map((call) => {
      const [name, row, labels] = data.calls[call];
      return { name, row, labels: labels.flatMap((label) => this.#asItStands(data.labels[label])) };
    });
  }

  #asItStands([tape, start, stop, kind, name, variable, value, isBackwards]) {
    const { first } = this.data.tapes[tape];
    const [now, then] = [this.cells[tape], this.labelled.cells[tape]];
    const end = Math.min(stop - first, now.length);
    let at = Math.max(start - first, 0);
    const isErased = at < end && at === start - first && now[at] !== then[at];
    if (kind === "lent" && !isErased) {
      while (now[at]) at++;
      return [{ tape, start, stop: first + at, kind: "cells", name, variable }];
    }
    while (at < end && now[at] === then[at]) at++;
    const hasGrown = !then[end] && ["0", "1"].includes(this.data.alphabet[now[end]]);
    if (at >= end && !hasGrown) return [{ tape, start, stop, kind, name, variable, value, isBackwards }];
    if (isErased) return [];
    while (at < end && now[at]) at++;
    return [{ tape, start, stop: first + at, kind: kind === "own" ? kind : "changing", name, variable }];
  }

  /** The nearest step in that direction at which the machine arrives on a row that is wanted. */
  arrival(direction, isWanted = () => true) {
    const { start, stop } = this.data;
    for (let step = this.step + direction; start <= step && step <= stop; step += direction) {
      const row = this.ruleAt(step)?.row;
      if (row !== this.ruleAt(step - 1)?.row && isWanted(row)) return step;
    }
    return null;
  }
}
