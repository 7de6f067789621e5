// The page of a plan: loads a point with all that a planner asks of it, and shows its figures.
const FIRST_BAR = 16; // pixels that a typical operation has at first, unless that hides less than half of the plan
const LEAST_VIEW = 24 * 60;

async function loadOutlook(point) {
  const plan = await loadPlan(point), outlook = data.outlooks[point];
  const [family, awaitedTool, changeover, ...spent] = await unpack(outlook.operations);
  const [chance, p90, status, longestWait, waited] = await unpack(outlook.orders);
  const moved = new Set(point === data.recommended ? data.changes?.moves.map(({ job, operation }) => `${job} ${operation}`) : []);
  let v = 0;
  for (const job of plan.jobs) {
    const { j } = job, { steps, lastWait } = data.orders[j], end = job.end + lastWait;
    plan.length = Math.max(plan.length, end);
    Object.assign(job, {
      chance: chance[j] / data.scenarios, p90: p90[j], status: outlook.texts[status[j]], end, lastWait,
      longestWait: outlook.texts[longestWait[j]], waited: waited[j] / data.scale, late: Math.max(0, end - (data.due?.[j] ?? end)),
    });
    for (const operation of job.operations) {
      const [label, pieces, tools] = steps[operation.step];
      Object.assign(operation, {
        label, pieces, tools, family: outlook.texts[family[v]], awaitedTool: outlook.texts[awaitedTool[v]],
        changeover: changeover[v] / data.scale, isMoved: moved.has(`${j} ${operation.step}`),
        spent: Object.fromEntries(data.causes.map((cause, at) => [cause, spent[at][v]])),
      });
      v++;
    }
  }
  return plan;
}

function describe({ job, operation }) {
  const lines = [`${job.name}: ${data.orders[job.j].product}`];
  if (operation) {
    const { label, machine, pieces, start, end, spent, changeover, family, tools, isMoved } = operation;
    lines.push(`Step ${label} on ${data.machines[machine]}, ${counted(pieces, "piece")}`, `${fromTo(start, end)}, ${duration(spent.work / data.scale)} of work`);
    if (changeover) lines.push(`after a changeover of ${duration(changeover)} to ${family}`);
    if (tools) lines.push(`with ${tools}`);
    if (isMoved) lines.push("moved since the old plan");
  }
  if (dueOf(job)) lines.push(`Due ${dueOf(job)}: ` + (job.late ? `${elapsed(job.late)} late` : `${job.status}, with a chance of ${percent(job.chance)}`));
  return lines;
}

function showCards(plan) {
  byId("cards").replaceChildren();
  if (!plan) return;
  const { jobs, operations } = plan, sum = (values) => values.reduce((total, value) => total + value, 0);
  const hours = (minutes) => (minutes < 600 ? duration(minutes) : `${number(Math.round(minutes / 60))} h`);
  const usually = (text) => `${data.usual.title}: ${text}`;
  if (data.due) {
    const late = jobs.filter((job) => job.late).length, atRisk = jobs.filter((job) => job.status === "at risk").length;
    card("Late orders", `${number(late)} of ${number(jobs.length)}`, usually(number(data.usual.late_orders))).classList.toggle("bad", late > 0);
    card("Orders at risk", number(atRisk), `with a chance below ${percent(data.safeChance)}`);
    card("Lateness", hours(sum(jobs.map((job) => job.late))), usually(hours(data.usual.tardiness)));
  }
  if (byId("colouring")) card("Changeover time", hours(sum(column(operations, "changeover"))), usually(hours(data.usual.setup_time)));
  card("Last order ends", when(plan.length), usually((day(data.usual.end) === day(plan.length) ? when : day)(data.usual.end)));
}

function colourOperations({ operations }) {
  const byFamily = byId("colouring")?.value === "family";
  const families = new Map([...new Set(column(operations, "family"))].sort().map((family, at) => [family, at]));
  for (const operation of operations) operation.colour = (byFamily ? families.get(operation.family) : operation.job.j) % data.colours.length;
}

async function choose(point) {
  markChosen(point);
  const plan = point in data.schedules ? await loadOutlook(point) : null;
  if (point !== chosen) return;
  if (plan) colourOperations(plan);
  showGantt(plan);
  showCards(plan);
  showOrders();
  showWhy();
  byId("back").hidden = point === data.recommended;
  byId("plan").textContent = point === data.recommended ? "The recommended plan" : `Plan ${point + 1}, which is not the one in plan.xlsx`;
}

addEventListener("follow", () => {
  showWhy();
  markFollowed();
});
byId("back").onclick = () => choose(data.recommended);
byId("colouring")?.addEventListener("change", () => {
  if (gantt.plan) colourOperations(gantt.plan);
  redraw();
});
if (data.changes?.frozenUntil) gantt.lines.push({ time: data.changes.frozenUntil, label: "frozen until here", colour: "#2f6db3" });
if (byId("front")) showFront(620);
choose(data.recommended).then(() => {
  const times = gantt.plan.operations.map(({ spent }) => spent.work / data.scale).sort((a, b) => a - b);
  const span = Math.max(LEAST_VIEW, (times[times.length >> 1] * (gantt.width - gantt.margin)) / FIRST_BAR);
  if (gantt.plan.length > 2 * span) zoomTo(span, 0);
  if (data.changes) showChanges(gantt.plan);
});
