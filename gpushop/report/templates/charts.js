// Small helpers for tables and SVG charts. Names only ever enter the page as text.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const formatter = new Intl.NumberFormat("en-US", { maximumFractionDigits: 6 });
const number = (value) => formatter.format(value);
const column = (rows, index) => rows.map((row) => row[index]);

// The plant's wall clock stands in for UTC, where every day has 24 hours.
const timeZero = data.start && Date.parse(data.start + "Z");
const dateAt = (time) => new Date(timeZero + Math.round(time * data.unitSeconds) * 1000);

function moment(time) {
  const year = data.start ? dateAt(time).getUTCFullYear() : NaN;
  if (!(year >= 1 && year <= 9999)) return number(time);
  return dateAt(time).toISOString().slice(0, data.unitSeconds === 1 ? 19 : 16).replace("T", " ");
}

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function card(title, value, remark = "") {
  const box = add(byId("cards"), "div", { class: "card" });
  [["span", title], ["b", value], ["small", remark]].forEach(([tag, text]) => add(box, tag, {}, text));
  return box;
}

function fillTable(table, titles, rows) {
  table.replaceChildren();
  const head = add(add(table, "thead"), "tr");
  for (const title of titles) add(head, "th", {}, title);
  const body = add(table, "tbody");
  return rows.map((cells) => {
    const row = add(body, "tr");
    for (const cell of cells) add(row, "td", {}, cell);
    return row;
  });
}

function showTip(event, lines) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  tip.textContent = lines.join("\n");
  tip.style.left = Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20) + "px";
  tip.style.top = Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8) + "px";
}

function ticks(low, high, count, steps) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = steps?.find((s) => s >= rough) ?? [1, 2, 5, 10].map((s) => s * power).find((s) => s >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

// Axes around the values. Returns the SVG and the two scales.
function chart(parent, width, height, xs, ys, xTitle, yTitle) {
  const svg = add(parent, "svg", { viewBox: `0 0 ${width} ${height}` });
  const [[x0, x1], [y0, y1]] = [xs, ys].map((values) => {
    const low = Math.min(...values), high = Math.max(...values), margin = (high - low) * 0.06 || 1;
    return [low - margin, high + margin];
  });
  const marks = (low, high, values, count) =>
    ticks(low, high, count).filter((t) => t >= 0 && (Number.isInteger(t) || !values.every(Number.isInteger)));
  const yMarks = marks(y0, y1, ys, 5);
  const left = 30 + 7 * Math.max(2, ...yMarks.map((t) => number(t).length)), bottom = height - 40;
  const x = (v) => left + ((v - x0) / (x1 - x0)) * (width - left - 14);
  const y = (v) => bottom - ((v - y0) / (y1 - y0)) * (bottom - 8);
  for (const t of marks(x0, x1, xs, width / 95)) {
    add(svg, "line", { class: "grid", x1: x(t), x2: x(t), y1: 8, y2: bottom });
    add(svg, "text", { x: x(t), y: bottom + 16, "text-anchor": "middle" }, number(t));
  }
  for (const t of yMarks) {
    add(svg, "line", { class: "grid", x1: left, x2: width - 14, y1: y(t), y2: y(t) });
    add(svg, "text", { x: left - 6, y: y(t) + 4, "text-anchor": "end" }, number(t));
  }
  add(svg, "text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, xTitle);
  add(svg, "text", { transform: `translate(12 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, yTitle);
  return [svg, x, y];
}
