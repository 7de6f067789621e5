// The panel that says why: how the time of the followed order divides, or else that of all late orders.
const CAUSES = {
  work: ["Work", "#59a14f"],
  queue: ["Queueing", "#d9583b"],
  tool: ["Waiting for a tool", "#e0a030"],
  setup: ["Changeovers", SETUP],
  parts: ["Waiting for parts", "#8b6bb8"],
  lag: ["Waiting after steps", "#86b0dc"],
  material: ["Waiting for material", "#9c755f"],
  down: ["Downtime", data.down],
  off_shift: ["Off shift", "#cfd5dd"],
};
const NAMED = 5; // machines, tools or orders in a list, before the rest are summed up

// By cause, the ticks in all and at each machine or tool.
function timeOf(jobs) {
  const causes = Object.fromEntries(Object.keys(CAUSES).map((cause) => [cause, { ticks: 0, places: new Map() }]));
  for (const operation of jobs.flatMap((job) => job.operations)) {
    const machine = data.machines[operation.machine];
    const placeOf = { queue: `at ${machine}`, down: `of ${machine}`, tool: operation.awaitedTool };
    for (const [cause, ticks] of Object.entries(operation.spent)) {
      const { places } = causes[cause], place = placeOf[cause];
      causes[cause].ticks += ticks;
      if (ticks && place) places.set(place, (places.get(place) ?? 0) + ticks);
    }
  }
  for (const job of jobs) causes.lag.ticks += job.lastWait * data.scale;
  return causes;
}

function addOrderLink(parent, job) {
  add(parent, "a", { href: "#" }, job.name).onclick = (event) => {
    event.preventDefault();
    follow(job.j, true);
  };
}

function addOrderLinks(parent, jobs, most) {
  jobs.slice(0, most).forEach((job, at) => {
    if (at) parent.append(", ");
    addOrderLink(parent, job);
  });
  if (jobs.length > most) parent.append(` and ${number(jobs.length - most)} more`);
}

// Of several jobs it shows the mean.
function addTime(panel, jobs, totalTitle) {
  const causes = Object.entries(timeOf(jobs)).filter(([, { ticks }]) => ticks);
  const total = causes.reduce((sum, [, { ticks }]) => sum + ticks, 0);
  const stack = add(panel, "div", { class: "stack" }), table = add(panel, "table", { id: "causes" });
  const addRow = (kind, title, ticks, share = "") => {
    const row = add(table, "tr", { class: kind });
    for (const text of [title, duration(jobs.length > 1 ? Math.round(ticks / data.scale / jobs.length) : ticks / data.scale), share]) add(row, "td", {}, text);
    return row;
  };
  for (const [cause, { ticks, places }] of causes) {
    const [title, colour] = CAUSES[cause], row = addRow("cause", title, ticks, percent(ticks / total));
    add(stack, "i", { style: `flex: ${ticks / total}; background: ${colour}`, title });
    row.cells[0].prepend(add(row, "i", { class: "key", style: `background: ${colour}` }));
    const sorted = [...places].sort((a, b) => b[1] - a[1]), rest = sorted.length > NAMED + 1 ? sorted.splice(NAMED) : [];
    for (const [place, own] of sorted) addRow("detail", place, own);
    if (rest.length) addRow("detail", `${rest.length} others`, rest.reduce((sum, [, own]) => sum + own, 0));
  }
  addRow("total", totalTitle, total);
}

function verdict(job) {
  const { alone } = data.orders[job.j], due = data.due[job.j], said = [];
  if (due <= data.release[job.j]) said.push(`It was due before ${due <= 0 ? "the plan starts" : "its release"}.`);
  else if (alone > due) said.push(`It would be late even with the plant to itself: it cannot end before ${when(alone)}.`);
  else said.push(`With the plant to itself it would be on time, and end ${when(alone)}.`);
  if (job.longestWait) said.push(`Its longest wait is ${duration(job.waited)} ${job.longestWait}.`);
  return said.join(" ");
}

function addSteps(panel, job) {
  const list = add(panel, "ol");
  if (job.parts.length) {
    const parts = [...job.parts].sort((a, b) => b.end - a.end), item = add(list, "li", {}, "After ");
    addOrderLinks(item, parts, NAMED);
    add(item, "small", {}, `${parts[0].name} is the last to be ready, ${when(parts[0].end)}`);
  }
  let since = data.release[job.j];
  for (const operation of job.operations) {
    const { label, machine, start, end, spent } = operation, arrival = since + (spent.lag + spent.parts) / data.scale;
    const item = add(list, "li", {}, `Step ${label} on ${data.machines[machine]}`);
    add(item, "small", {}, fromTo(start, end));
    const ahead = within(gantt.plan.queues[machine], arrival, start).filter((other) => other.end > arrival && other.end <= start && other !== operation);
    if (spent.queue) {
      const jobs = [...new Set(ahead.reverse().map((other) => other.job))];
      addOrderLinks(add(item, "small", {}, `queues ${duration(spent.queue / data.scale)} behind `), jobs, 3);
    }
    if (spent.down) add(item, "small", {}, `loses ${duration(spent.down / data.scale)} while the machine is down`);
    since = end;
  }
  if (job.lastWait) add(add(list, "li", {}, "The wait after its last step"), "small", {}, fromTo(since, job.end));
}

function explainOrder(panel, job) {
  const order = data.orders[job.j], head = add(panel, "div", { class: "bar" });
  add(head, "h2", {}, job.name);
  addStatus(head, job);
  add(head, "button", { "aria-label": "Show all orders" }, "\u2715").onclick = () => follow(-1);
  const extras = data.extraTitles.map((title, at) => order.extras[at] && `${title}: ${order.extras[at]}`);
  add(panel, "p", {}, [`${number(order.quantity)} \u00d7 ${order.product}`, ...extras].filter(Boolean).join(" \u00b7 "));
  for (const at of order.warnings) add(panel, "p", { class: "warning" }, `Warning ${at}: ${data.warnings[at - 1]}`);
  const facts = add(panel, "table", { class: "facts" }), shift = shiftOf(job);
  for (const fact of [
    [`Waits ${order.releaseCause} until`, data.release[job.j] && when(data.release[job.j])],
    ["Due", dueOf(job)],
    ["Ends", when(job.end)],
    ["Late by", job.late && elapsed(job.late)],
    ["Chance on time", dueOf(job) && percent(job.chance)],
    ["90% done by", when(job.p90)],
    ["Against the old plan", shift && laterOrEarlier(shift)],
    ["Priority", data.weights.some((weight) => weight !== 1) && number(data.weights[job.j])],
  ]) {
    const row = fact[1] && add(facts, "tr");
    if (row) fact.forEach((text) => add(row, "td", {}, text));
  }
  add(panel, "h3", {}, job.late ? "Why it is late" : "Where its time goes");
  if (job.late) add(panel, "p", { class: "verdict" }, verdict(job));
  addTime(panel, [job], data.release[job.j] ? "From release to end" : "From start to end");
  add(panel, "h3", {}, "Its way");
  addSteps(panel, job);
}

function addRanking(panel, title, jobs, figure) {
  if (!jobs.length) return;
  add(panel, "h3", {}, title);
  const table = add(panel, "table");
  for (const job of jobs.slice(0, NAMED)) {
    const row = add(table, "tr");
    addOrderLink(add(row, "td"), job);
    add(row, "td", {}, figure(job));
  }
}

function explainPlan(panel, { jobs }) {
  const late = jobs.filter((job) => job.late).sort((a, b) => b.late - a.late);
  const atRisk = jobs.filter((job) => job.status === "at risk").sort((a, b) => a.chance - b.chance);
  const hopeless = late.filter(({ j }) => data.orders[j].alone > data.due[j]).length;
  add(panel, "h2", {}, late.length ? `Why ${counted(late.length, "order")} ${late.length > 1 ? "are" : "is"} late` : data.due ? "No order is late" : "Where the time goes");
  const alone = hopeless ? `${late.length > 1 ? number(hopeless) : "It"} would be late even alone in the plant. ` : "";
  add(panel, "p", {}, alone + `This is how the time of the average ${late.length ? "late " : ""}order divides. Click one for its own.`);
  addTime(panel, late.length ? late : jobs, "From start to end");
  addRanking(panel, "The latest", late, (job) => `${elapsed(job.late)} late`);
  addRanking(panel, "At risk", atRisk, (job) => `${percent(job.chance)} on time`);
}

function showWhy() {
  const panel = byId("why"), { plan } = gantt;
  panel.replaceChildren();
  if (plan && gantt.followed >= 0) explainOrder(panel, plan.jobs[gantt.followed]);
  else if (plan) explainPlan(panel, plan);
  panel.hidden = !plan;
}
