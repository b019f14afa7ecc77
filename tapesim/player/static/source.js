import { byId, element, withCommas } from "./drawing.js";

/** `runTo(row, direction)` is called when a line is chosen. */
export function sourceView(run, runTo) {
  const source = byId("source");
  const running = new Set(run.data.rules.map((rule) => rule.row));
  const rows = run.data.rows.map(([file, number, text], index) => {
    const [lastFile, lastNumber] = run.data.rows[index - 1] ?? [];
    if (file && file !== lastFile) source.append(element("h3", "", file));
    const hasGap = file === lastFile && number > lastNumber + 1;
    const parts = [element("span", "count"), element("span", "number", number || ""), element("span", "text", text)];
    const row = source.appendChild(element("div", hasGap ? "row gap" : "row", ...parts));
    if (running.has(index)) {
      Object.assign(row, { tabIndex: -1, role: "button" });
      row.addEventListener("click", (event) => runTo(index, event.shiftKey ? -1 : 1));
    }
    return row;
  });
  const most = run.totals.reduce((a, b) => Math.max(a, b), 1);
  source.style.setProperty("--count", `${withCommas(most).length + 1}ch`);
  chooseByKeys(source, rows.filter((row) => row.role), (row, direction) => runTo(rows.indexOf(row), direction));

  const shown = new Float64Array(rows.length);
  let marked = [];
  let last;
  return () => {
    run.counts.forEach((count, index) => {
      if (count === shown[index]) return;
      shown[index] = count;
      rows[index].firstChild.textContent = count ? withCommas(count) : "";
      rows[index].style.setProperty("--share", `${(100 * count) / most}%`);
    });
    for (const row of marked) row.classList.remove("calling", "running");
    const now = rows[run.rule?.row];
    marked = run.calls.slice(0, -1).filter((call) => call.name).map((call) => rows[call.row]);
    for (const row of marked) row.classList.add("calling");
    if (!now) return;
    now.classList.add("running");
    marked.push(now);
    const top = now.offsetTop - source.scrollTop;
    if (now !== last && (top < 0 || top + now.offsetHeight > source.clientHeight)) {
      source.scrollTop = now.offsetTop - source.clientHeight / 2;
    }
    last = now;
  };
}

/** The source is one stop for Tab, and the arrows move within it. */
function chooseByKeys(source, rows, choose) {
  if (rows.length) rows[0].tabIndex = 0;
  source.addEventListener("keydown", (event) => {
    const index = rows.indexOf(event.target);
    const offset = { ArrowUp: -1, ArrowDown: 1, Enter: 0 }[event.key];
    // After a click the line has the focus, but the arrows should go on stepping.
    if (index < 0 || offset === undefined || (offset && source.dataset.clicked)) return;
    event.preventDefault();
    event.stopPropagation();
    if (offset) rows[index + offset]?.focus();
    else choose(event.target, event.shiftKey ? -1 : 1);
  });
  source.addEventListener("click", () => (source.dataset.clicked = "yes"));
  source.addEventListener("focusin", (event) => {
    delete source.dataset.clicked;
    if (rows.includes(event.target)) for (const row of rows) row.tabIndex = row === event.target ? 0 : -1;
  });
}
