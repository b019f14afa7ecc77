import { byId, colourFor, element, labelText, withCommas } from "./drawing.js";

export function showStatus(run) {
  const { data } = run;
  byId("state").textContent = data.states[run.state];
  byId("phase").textContent = run.phase === data.unnamedPhase ? "" : `, in the phase “${run.phase}”`;
  const [, number, text] = data.rows[run.rule?.row] ?? [];
  byId("line").textContent = number ? `${number}  ${text.trim()}` : " ";
  byId("rule").replaceChildren(...(run.rule ? ruleInWords(run) : [endingInWords(run)]));
  if (!data.compiled) return;
  const calls = byId("calls");
  calls.replaceChildren(...callItems(run));
  calls.scrollTop = calls.scrollHeight;
}

function ruleInWords(run) {
  const { rule, data } = run;
  const symbol = (index) => (index ? `“${data.alphabet[index]}”` : "a blank");
  const sentences = data.tapes.flatMap((_, tape) => {
    const [read, write, move] = [rule.read[tape], rule.write[tape], rule.move[tape]];
    const under = run.cells[tape][run.heads[tape]];
    const deeds = [];
    if (read !== null || data.tapes.length === 1) deeds.push(`reads ${symbol(under)}`);
    if (write !== null && write !== under) deeds.push(write ? `writes ${symbol(write)}` : "erases the cell");
    if (move) deeds.push(move < 0 ? "moves left" : "moves right");
    const head = data.tapes.length > 1 ? `Head ${tape}` : "The head";
    return deeds.length ? [`${head} ${new Intl.ListFormat("en-GB").format(deeds)}.`] : [];
  });
  if (!sentences.length) sentences.push("No head moves.");
  if (rule.next === run.state) sentences.push("The state stays the same.");
  else if (!data.compiled) sentences.push(`The state becomes ${data.states[rule.next]}.`);
  if (rule.ownWork) sentences.push("This is the compiler's own work: moving or walking over a value.");
  if (run.step === data.stop) sentences.push(data.ending ? "But the run has met --max-steps." : "The page ends here.");
  return [element("b", "", "Next: "), sentences.join(" ")];
}

function endingInWords({ data, state, step }) {
  const name = data.states[state];
  const verdict = { accepted: " and accepts", rejected: " and rejects" }[data.ending] ?? "";
  const halts = `No rule applies, so the machine halts${verdict}, after ${withCommas(step)} step${step === 1 ? "" : "s"}.`;
  if (data.compiled && name.startsWith(data.fault)) return `${halts} It has met a ${name}.`;
  return data.answer ? `${halts} The answer is ${data.answer}.` : halts;
}

/** Outermost first: the program's functions, and then the routines that make up the line. */
function callItems({ calls, rule, data }) {
  const named = calls.filter((call) => call.name).map((call) => ({ ...call }));
  if (rule && named.at(-1)?.name === rule.function) named.at(-1).row = rule.row;
  else if (rule) named.push({ name: rule.function, row: rule.row, labels: [] });
  const functions = named.map(({ name, row, labels }) => {
    const variables = labels
      .filter((label) => label.kind === "value" || label.kind === "changing")
      .filter((label) => !["[]", "''"].includes(label.value) || !label.name.includes(":"))
      .toSorted((a, b) => a.variable.localeCompare(b.variable) || sliceStart(a) - sliceStart(b))
      .map((label) => colourFor(label.variable, element("span", label.kind, labelText(label))));
    return element("li", "call", element("b", "", name), ` line ${data.rows[row][1]}`, ...variables);
  });
  const routines = (rule?.inside ?? []).map(([name, place, text]) => element("li", "aside", `↳ ${name} (${place})  ${text}`));
  const outer = calls.length >= data.mostCalls ? [element("li", "aside", "… and any calls outside these")] : [];
  return [...outer, ...functions, ...routines];
}

const sliceStart = ({ name }) => Number(name.match(/\[(\d+):/)?.[1] ?? 0);
