// The page: the front, the chosen plan's figures and jobs, and the convergence.
const marks = data.front.map(() => []); // each point's circles and table row
const column = (rows, index) => rows.map((row) => row[index]);
let chosen = -1;

function showCards(point, plan) {
  const cards = byId("cards");
  const card = (title, value, remark) => {
    const box = add(cards, "div", { class: "card" });
    [["span", title], ["b", value], ["small", remark]].forEach(([tag, text]) => add(box, tag, {}, text));
  };
  cards.replaceChildren();
  data.objectives.forEach((title, o) => {
    const value = data.front[point][o], fromStart = data.startFront.length > 0;
    const base = Math.min(...column(fromStart ? data.startFront : data.front, o));
    const change = `${number(Math.abs(value - base))} ${value > base ? "above" : "below"}`;
    const other = fromStart ? "the starting plan" : "the best found";
    card(title, number(value), value === base ? (fromStart ? `as in ${other}` : other) : `${change} ${other}`);
  });
  if (plan && data.due) card("Jobs on time", `${plan.jobs.filter((job) => !job.late).length} of ${plan.jobs.length}`, "");
  if (plan && data.start) card("Last job done", moment(plan.length), "");
}

function showJobs(plan) {
  const jobs = [...(plan?.jobs ?? [])].sort((a, b) => a.start - b.start);
  const columns = [
    ["Job", (job) => job.name],
    data.release.some(Boolean) && ["Released", (job) => moment(data.release[job.j])],
    ["Starts", (job) => moment(job.start)],
    ["Ends", (job) => moment(job.end)],
    data.due && ["Due", (job) => moment(data.due[job.j])],
    data.due && ["Late by" + (data.unit ? ` (${data.unit})` : ""), (job) => (job.late ? number(job.late) : "on time")],
    data.weights.some((weight) => weight !== 1) && ["Weight", (job) => number(data.weights[job.j])],
  ].filter(Boolean);
  fillTable(byId("jobs"), column(columns, 0), jobs.map((job) => columns.map(([, cell]) => cell(job)))).forEach((row, i) => {
    row.classList.toggle("late", jobs[i].late > 0);
    row.onclick = () => follow(jobs[i].j);
  });
}

async function choose(point) {
  marks[chosen]?.forEach((mark) => mark.classList.remove("chosen"));
  marks[(chosen = point)].forEach((mark) => mark.classList.add("chosen"));
  const plan = point in data.schedules ? await loadPlan(point) : null;
  if (point !== chosen) return;
  gantt.plan = plan;
  byId("missing").hidden = Boolean(plan);
  byId("gantt").style.display = plan ? "" : "none";
  showCards(point, plan);
  showJobs(plan);
  drawGantt();
  byId("plan").textContent = `Plan ${point + 1}` + (point === data.recommended ? " (recommended)" : "");
}

function showFront() {
  const count = data.objectives.length, all = [...data.front, ...data.startFront];
  const onTop = [...data.front.keys()].sort((a, b) => (a === data.recommended) - (b === data.recommended));
  for (let a = 0; a < count; a++) {
    for (let b = a + 1; b < count; b++) {
      const size = count === 2 ? [680, 280] : [390, 280];
      const [svg, x, y] = chart(byId("front"), ...size, column(all, a), column(all, b), data.objectives[a], data.objectives[b]);
      for (const start of data.startFront) {
        add(svg, "text", { x: x(start[a]), y: y(start[b]) + 4, "text-anchor": "middle" }, "\u2715");
        if (data.startFront.length === 1) add(svg, "text", { x: x(start[a]) - 9, y: y(start[b]) + 4, "text-anchor": "end" }, "starting plan");
      }
      for (const point of onTop) {
        const values = data.front[point], special = point === data.recommended;
        const kind = special ? " recommended" : point in data.schedules ? "" : " bare";
        const r = special ? 8 : data.front.length > 80 ? 3.5 : 6;
        const circle = add(svg, "circle", { class: "point" + kind, cx: x(values[a]), cy: y(values[b]), r, "data-point": point });
        const lines = [`Plan ${point + 1}`, ...values.map((value, o) => `${data.objectives[o]}: ${number(value)}`)];
        circle.onclick = () => choose(point);
        circle.onpointermove = (event) => showTip(event, lines);
        circle.onpointerleave = (event) => showTip(event, null);
        marks[point].push(circle);
      }
    }
  }
  const rows = data.front.map((values, i) => [`${i + 1}${i === data.recommended ? " \u2605" : ""}`, ...values.map(number)]);
  fillTable(byId("points"), ["Plan", ...data.objectives], rows).forEach((row, point) => {
    row.tabIndex = 0;
    row.onclick = row.onfocus = () => choose(point);
    marks[point].push(row);
  });
  byId("points").parentNode.scrollTop = marks[data.recommended].at(-1).offsetTop - 150;
}

function showHistory() {
  // The first moments would flatten all the rest.
  const rows = data.history.filter((row, i) => (data.history[i + 1] ?? row)[0] >= data.history.at(-1)[0] / 100);
  data.objectives.forEach((title, o) => {
    const [svg, x, y] = chart(byId("history"), 350, 220, column(rows, 0), column(rows, 3 + o), "Seconds", title);
    const d = rows.map((row, i) => (i ? `H${x(row[0])}V` : `M${x(row[0])} `) + y(row[3 + o])).join("");
    add(svg, "path", { d, fill: "none", stroke: "var(--accent)", "stroke-width": 2 });
  });
}

if (data.objectives.length > 1) showFront();
if (data.history.length) showHistory();
choose(data.recommended);
