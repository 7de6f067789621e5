// The lists of a plan: its orders, and what changed since the old plan. A click on a row follows its order.
const LISTED = 200; // rows of a list at first. Thousands would take the browser a second to lay out
const listing = { sortedBy: null, isDescending: false, most: LISTED };
const STATUSES = ["late", "at risk", "on time", "no due date"];

const shiftOf = (job) => (data.changes && job.j in data.changes.oldEnds ? job.end - data.changes.oldEnds[job.j] : 0);

// A column has a title, the text of a row, and, unless it is text itself, the number by which that sorts.
function fillList(table, columns, rows, jobOf) {
  fillTable(table, column(columns, 0), rows.map((row) => columns.map(([, text]) => text(row)))).forEach((line, at) => {
    const { j } = jobOf(rows[at]);
    Object.assign(line, { tabIndex: 0, onclick: () => follow(j, true), onkeydown: ({ key }) => key === "Enter" && follow(j, true) });
    line.dataset.job = j;
  });
  for (const line of table.rows) columns.forEach(([, , key], at) => line.cells[at].classList.toggle("text", !key));
  markFollowed();
}

function markFollowed() {
  for (const line of document.querySelectorAll("[data-job]")) line.classList.toggle("chosen", +line.dataset.job === gantt.followed);
}

function orderColumns() {
  const order = ({ j }) => data.orders[j];
  return [
    ["Order", (job) => job.name],
    ["Product", (job) => order(job).product],
    ["Quantity", (job) => number(order(job).quantity), (job) => order(job).quantity],
    data.due && ["Due", dueOf, ({ j }) => data.due[j] ?? Number.MAX_VALUE],
    ["Ends", (job) => when(job.end), (job) => job.end],
    data.due && ["Status", (job) => job.status, (job) => STATUSES.indexOf(job.status) + (job.late ? -job.late : job.chance / 2)],
    data.warnings.length && ["Warnings", (job) => order(job).warnings.join(", ")],
    data.due && ["Late by", (job) => (job.late ? elapsed(job.late) : ""), (job) => -job.late],
    data.due && ["Chance", (job) => (dueOf(job) ? percent(job.chance) : ""), (job) => job.chance],
    ...data.extraTitles.map((title, at) => [title, (job) => order(job).extras[at]]),
  ].filter(Boolean);
}

function showOrders() {
  const jobs = gantt.plan?.jobs ?? [], columns = orderColumns(), table = byId("orders");
  const sought = byId("search").value.trim().toLowerCase(), collator = new Intl.Collator("en", { numeric: true });
  const found = jobs.filter((job) => !sought || [job.name, job.status, data.orders[job.j].product, ...data.orders[job.j].extras].some((text) => text.toLowerCase().includes(sought)));
  const sorted = listing.sortedBy ?? columns.findIndex(([title]) => title === (data.due ? "Status" : "Ends"));
  const [, text, key] = columns[sorted] ?? columns[0], sign = listing.isDescending ? -1 : 1;
  found.sort((a, b) => sign * (key ? key(a) - key(b) : collator.compare(text(a), text(b))) || a.end - b.end);
  fillList(table, columns, found.slice(0, listing.most), (job) => job);
  const status = data.due ? columns.findIndex(([title]) => title === "Status") : -1;
  [...table.tBodies[0].rows].forEach((line, at) => line.cells[status]?.replaceChildren(addStatus(line, found[at])));
  [...table.rows[0].cells].forEach((cell, at) => {
    if (at === sorted) cell.ariaSort = listing.isDescending ? "descending" : "ascending";
    cell.onclick = () => {
      Object.assign(listing, { sortedBy: at, isDescending: at === sorted && !listing.isDescending });
      showOrders();
    };
  });
  Object.assign(byId("more"), { hidden: found.length <= listing.most, textContent: `Show all ${number(found.length)} orders` });
}

// Of the recommended plan.
function showChanges({ jobs }) {
  const fill = (id, columns, rows, jobOf) => {
    fillList(byId(id), columns, rows.slice(0, LISTED), jobOf);
    const rest = rows.length > LISTED ? `plan.xlsx lists all ${number(rows.length)}.` : rows.length ? "" : "None.";
    if (rest) add(add(byId(id).tBodies[0], "tr"), "td", { colspan: columns.length }, rest);
  };
  const now = ({ job, operation }) => jobs[job].operations[operation];
  const moveColumns = [
    ["Order", ({ job }) => jobs[job].name],
    ["Step", (move) => now(move).label],
    ["Was", (move) => `${move.oldMachine}, ${when(move.oldStart)}`],
    ["Now", (move) => `${data.machines[now(move).machine]}, ${when(now(move).start)}`],
  ];
  fill("moves", moveColumns, data.changes.moves, ({ job }) => jobs[job]);
  const shiftColumns = [
    ["Order", (job) => job.name],
    ["Ended", (job) => when(job.end - shiftOf(job))],
    ["Ends", (job) => when(job.end)],
    ["Change", (job) => laterOrEarlier(shiftOf(job)), shiftOf],
  ];
  fill("shifts", shiftColumns, jobs.filter(shiftOf).sort((a, b) => shiftOf(b) - shiftOf(a)), (job) => job);
}

byId("search").oninput = showOrders;
byId("more").onclick = () => {
  listing.most = Infinity;
  showOrders();
};
