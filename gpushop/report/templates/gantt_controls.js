// Moves the Gantt chart's view, and follows a job. The page supplies `describe`, and may listen for "follow".
const CLICK_PIXELS = 4; // a pointer that moves further drags the chart
const LEAST_ZOOM = 256; // that the slider reaches, however small the plan
const WHEEL_DOUBLING = 250; // pixels of the wheel that double the zoom

// However many events come, a frame is drawn once.
function redraw() {
  if (!gantt.isStale) requestAnimationFrame(() => gantt.isStale && drawGantt());
  gantt.isStale = true;
}

function showGantt(plan) {
  const showsAll = !gantt.plan || gantt.span >= wholeSpan();
  gantt.plan = plan;
  byId("missing").hidden = Boolean(plan);
  byId("chart").hidden = !plan;
  if (!plan) return;
  if (showsAll) gantt.span = Infinity;
  const days = data.start ? (wholeSpan() * data.unitSeconds) / 86400 : 0, inRow = plan.operations.length / data.machines.length;
  byId("zoom").max = Math.ceil(Math.log2(Math.max(LEAST_ZOOM, 4 * days, 4 * inRow))); // down to a few hours, or to one bar
  drawGantt();
}

function showView() {
  const pan = byId("pan"), share = gantt.span / wholeSpan();
  byId("zoom").value = -Math.log2(share);
  Object.assign(pan.style, { marginLeft: gantt.margin + "px", visibility: share < 1 ? "" : "hidden" });
  pan.firstChild.style.width = 100 / share + "%";
  pan.scrollLeft = gantt.left / gantt.perPixel;
  gantt.scrolled = pan.scrollLeft;
}

// The time at that share of the view's width stays where it is.
function zoomTo(span, share) {
  if (!gantt.plan) return;
  span = Math.max(wholeSpan() / 2 ** byId("zoom").max, Math.min(span, wholeSpan()));
  [gantt.left, gantt.span] = [gantt.left + share * (gantt.span - span), span];
  redraw();
}

function shift(pixels) {
  gantt.left += pixels * gantt.perPixel;
  redraw();
}

function bringIntoView(job) {
  const due = data.due?.[job.j] ?? job.end, [low, high] = [job.late ? Math.min(job.start, Math.max(due, 0)) : job.start, job.end];
  if (gantt.left <= low && high <= gantt.left + gantt.span) return;
  gantt.span = Math.max(gantt.span, 1.2 * (high - low));
  gantt.left = (low + high - gantt.span) / 2;
}

function follow(job, moves = false) {
  gantt.followed = gantt.followed === job ? -1 : job;
  if (moves && gantt.followed >= 0 && gantt.plan) bringIntoView(gantt.plan.jobs[job]);
  drawGantt();
  dispatchEvent(new Event("follow"));
}

function under({ target, offsetX, offsetY }) {
  if (offsetX < gantt.margin) return null;
  if (target.id === "axis") {
    const mark = offsetY >= AXIS - DUE_STRIP && gantt.dueMarks.findLast(([at]) => Math.abs(at - offsetX) <= 5);
    return mark && { job: mark[1] };
  }
  const queue = gantt.plan.queues[Math.floor(offsetY / ROW)] ?? [];
  const [operation] = [0, 2].flatMap((slack) => within(queue, timeAt(offsetX - slack), timeAt(offsetX + slack)));
  return operation && { job: operation.job, operation };
}

for (const canvas of [byId("axis"), byId("gantt")]) {
  let dragged = 0, lastX = 0;
  canvas.onpointerdown = (event) => ([dragged, lastX] = [0, event.clientX]);
  canvas.onpointerleave = (event) => showTip(event, null);
  canvas.onclick = (event) => dragged < CLICK_PIXELS && follow(under(event)?.job.j ?? -1);
  canvas.onpointermove = (event) => {
    const found = !event.buttons && under(event);
    showTip(event, found && describe(found));
    if (!event.buttons) return;
    dragged += Math.abs(event.clientX - lastX);
    shift(lastX - event.clientX);
    lastX = event.clientX;
  };
  const onWheel = (event) => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (event.ctrlKey || event.metaKey) zoomTo(gantt.span * 2 ** (event.deltaY / WHEEL_DOUBLING), (timeAt(event.offsetX) - gantt.left) / gantt.span);
    else if (sideways) shift(sideways);
    else return;
    event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
for (const button of document.querySelectorAll("[data-days]")) {
  button.onclick = () => zoomTo((button.dataset.days * 86400) / (data.unitSeconds ?? 1), 0);
}
byId("zoom").oninput = ({ target }) => zoomTo(wholeSpan() / 2 ** target.value, gantt.left ? 0.5 : 0);
byId("pan").onscroll = ({ target }) => {
  if (target.scrollLeft === gantt.scrolled) return; // `showView` moved it
  gantt.left = target.scrollLeft * gantt.perPixel;
  redraw();
};
addEventListener("resize", redraw);
addEventListener("scroll", () => byId("gantt").clientHeight > TALLEST_WHOLE && redraw());
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    gantt.isPrinting = type === "beforeprint";
    drawGantt();
  });
}
addEventListener("keydown", ({ key }) => key === "Escape" && follow(-1));
