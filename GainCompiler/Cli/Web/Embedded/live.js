// @ts-check
"use strict";

// Every address is relative, so it carries the token that is in the page's own. Every name is shown as text, never as markup.

/** @typedef {{text: string, tone: string}} Badge */
/** @typedef {{label: string, least: number | null, most: number | null, value: number, column: number}} Target */
/** @typedef {{name: string, period: number, spans: number[], charts: Chart[], targets: Target[]}} Layout */
/**
 * @typedef {object} News
 * @property {string} edition Changes when the rows start afresh, as with a new table.
 * @property {Layout | null} layout Only when the edition is not the one that was asked for.
 * @property {Row[]} rows
 * @property {Badge} loop
 * @property {Badge[]} notices
 * @property {{name: string, status: Badge, detail: string}[]} nodes
 * @property {{name: string, health: Badge, lost: string, sent: string}[]} paths
 * @property {string} pathsNote
 */

const REFRESH_MILLIS = 150, PATIENCE_MILLIS = 3000, OUTCOME_MILLIS = 6000;

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {Layout | null} */
let layout = null;
/** @type {Plot[]} */
let plots = [];
/** @type {Row[]} */
let rows = [], shownRows = [];
let edition = "", outcomeTimer = 0;

/** @param {string} tag @param {string} classes @param {(string | Node)[]} children */
function element(tag, classes, ...children) {
  const made = Object.assign(document.createElement(tag), { className: classes });
  made.append(...children);
  return made;
}

const badge = (/** @type {Badge} */ status) => element("span", `badge ${status.tone}`, status.text);

/**
 * Leaves alone what has not changed, so that a fault's text can be selected.
 * @param {string} id @param {HTMLElement[]} children
 */
function fill(id, children) {
  const parent = byId(id);
  if (parent.children.length !== children.length || children.some((child, i) => !child.isEqualNode(parent.children[i]))) {
    parent.replaceChildren(...children);
  }
}

/** @param {Layout} next @param {Row[]} firstRows The form starts at the reference that they end with. */
function arrange(next, firstRows) {
  layout = next;
  rows = [];
  document.title = `${next.name} · gainc monitor`;
  byId("name").textContent = next.name;
  plots = next.charts.map(chart => new Plot(chart));
  byId("plots").replaceChildren(...plots.map(plot => plot.figure));
  byId("span").replaceChildren(...next.spans.map(span => new Option(`${readable(span * next.period)} s`, String(span))));
  byId("steer").hidden = next.targets.length === 0;
  byId("targets").replaceChildren(...next.targets.map(target => {
    const present = firstRows.findLast(row => row[target.column] !== null)?.[target.column] ?? target.value;
    const input = Object.assign(document.createElement("input"), {
      type: "number", step: "any", required: true, min: target.least ?? "", max: target.most ?? "",
      value: Number(present.toPrecision(6)),
    });
    const range = [target.least === null ? "" : `from ${target.least}`, target.most === null ? "" : `up to ${target.most}`];
    return element("label", "", element("span", "", target.label, element("small", "", range.join(" ").trim())), input);
  }));
}

function draw() {
  const span = Number(byId("span").value);
  shownRows = byId("pause").checked && shownRows[0]?.length === rows[0]?.length ? shownRows : rows;
  plots.forEach(plot => plot.draw(shownRows.slice(-span), span, layout?.period ?? 1));
}

/** @param {Badge} status */
function showLoop(status) {
  const shown = byId("loop");
  if (shown.textContent !== status.text) {
    Object.assign(shown, { className: `badge ${status.tone}`, textContent: status.text });
  }
}

/** @param {News} news */
function show(news) {
  if (news.layout) {
    arrange(news.layout, news.rows);
  }

  edition = news.edition;
  rows = rows.concat(news.rows).slice(-Math.max(...layout?.spans ?? [1]));
  showLoop(news.loop);
  fill("notices", news.notices.map(notice => element("li", notice.tone, notice.text)));
  fill("nodes", news.nodes.map(node =>
    element("li", "", element("span", "", node.name), badge(node.status),
      ...node.detail ? [element("p", "note", node.detail)] : [])));
  fill("paths", news.paths.map(path =>
    element("tr", "", ...[path.name, badge(path.health), path.lost, path.sent].map(cell => element("td", "", cell)))));
  byId("paths-note").textContent = news.pathsNote;
  draw();
}

async function refresh() {
  try {
    const address = `news?edition=${edition}&after=${rows.at(-1)?.[0] ?? -1}`;
    show(await (await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MILLIS) })).json());
  } catch {
    showLoop({ text: "No monitor", tone: "bad" });
    const text = "The monitor does not answer, so this page is out of date and its stop may not work. "
      + "The loop goes on without it. "
      + "If 'gainc monitor' was started again, open the new address that it printed.";
    fill("notices", [element("li", "bad", text)]);
  }

  setTimeout(refresh, REFRESH_MILLIS);
}

/** A refusal stays until the next order. @param {string} text @param {string} tone */
function tell(text, tone) {
  const outcome = Object.assign(byId("outcome"), { hidden: false, className: tone, textContent: text });
  clearTimeout(outcomeTimer);
  outcomeTimer = tone === "good" ? setTimeout(() => outcome.hidden = true, OUTCOME_MILLIS) : 0;
}

/** @param {string} name @param {object} details */
async function order(name, details = {}) {
  tell("Waiting for the nodes to confirm…", "caution");
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(name, { method: "POST", headers, body: JSON.stringify(details) });
    tell((await response.json()).message, response.ok ? "good" : "bad");
  } catch {
    tell("The monitor did not take the order. Use 'gainc set', or the emergency stop.", "bad");
  }
}

byId("stop").addEventListener("click", () => order("stop"));
byId("start").addEventListener("click", () => order("start"));
byId("steer").addEventListener("submit", event => {
  event.preventDefault();
  const values = [...byId("targets").querySelectorAll("input")].map(input => input.valueAsNumber);
  order("reference", { values, rampSeconds: byId("ramp").valueAsNumber });
});
byId("span").addEventListener("change", draw);
window.addEventListener("resize", draw);
refresh();
