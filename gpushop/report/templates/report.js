// The report of a result: the chosen plan's figures and jobs, and the convergence.

function showCards(point, plan) {
  byId("cards").replaceChildren();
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
    row.onclick = () => follow(jobs[i].j, true);
  });
}

function describe({ job, operation }) {
  const lines = [`Job ${job.name}` + (operation ? ` on ${data.machines[operation.machine]}` : "")];
  if (operation) lines.push(`${moment(operation.start)} to ${moment(operation.end)}`);
  if (operation?.setup) lines.push(`after a setup of ${number(operation.setup)}`);
  if (operation?.leaves > operation?.end) lines.push(`then blocks the machine until ${moment(operation.leaves)}`);
  if (data.due) lines.push(`due ${moment(data.due[job.j])}, ` + (job.late ? `${number(job.late)} late` : "on time"));
  return lines;
}

async function choose(point) {
  markChosen(point);
  const plan = point in data.schedules ? await loadPlan(point) : null;
  if (point !== chosen) return;
  showGantt(plan);
  showCards(point, plan);
  showJobs(plan);
  byId("plan").textContent = planName(point);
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

if (data.objectives.length > 1) showFront(680);
if (data.history.length) showHistory();
choose(data.recommended);
