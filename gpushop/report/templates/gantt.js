// Draws the Gantt chart. It is a canvas, since a plan can have a hundred thousand operations.
// The view is the time at its `left` and the `span` that it shows. `lines` are moments with a label.
const gantt = { plan: null, left: 0, span: Infinity, followed: -1, lines: [], margin: 0, perPixel: 1, isStale: false };
const INK = "#1d2733", SOFT = "#5d6b7a", FAINT_GRID = "#eef1f5", GRID = "#dde3ea", FIRM_GRID = "#aab4c0", SETUP = "#565f6b";
// Rows share 640 pixels, keep a legible height, and stay within the tallest canvas that browsers have.
const ROW = Math.max(Math.min(36, Math.floor(640 / data.machines.length)), Math.min(16, 16000 / data.machines.length)); // pixels
const TIER = 17, DUE_STRIP = data.due ? 11 : 2, AXIS = (data.start ? 2 : 1) * TIER + DUE_STRIP;
const DIMMED = 0.28, OF_PART = 0.7; // opacity beside the followed job, and of the jobs that it waits for
const LEAST_LABEL = 12; // pixels of a bar that may hold a name
const TALLEST_WHOLE = 1600, OVERSCAN = 300; // pixels of a chart that is drawn whole, and else beyond the screen's edges
const SQUEEZED = 0.8; // of a name that does not fit. Only one such width, since a browser renders letters anew for each

const breaksOf = data.machines.map(() => []);
for (const [machine, start, end] of data.breaks) breaksOf[machine].push({ start, end, leaves: end });
const downtimeOf = data.machines.map(() => []); // the parts of its breaks that are no nights or weekends
for (const [machine, start, end] of data.downtime ?? []) downtimeOf[machine].push({ start, end, leaves: end });

const x = (time) => gantt.margin + (time - gantt.left) / gantt.perPixel;
const timeAt = (pixel) => gantt.left + (pixel - gantt.margin) * gantt.perPixel;
const snapped = (time) => Math.round(Math.max(-9, Math.min(x(time), gantt.width + 9)) * devicePixelRatio) / devicePixelRatio;
const middleOf = (machine) => Math.round((machine + 0.5) * ROW);
const wholeSpan = () => gantt.plan?.length * data.chartSpan;

// The operations or breaks of one machine that touch a stretch of time.
function within(spans, low, high) {
  const firstWith = (holds) => {
    let [from, to] = [0, spans.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (holds(spans[middle])) to = middle;
      else from = middle + 1;
    }
    return from;
  };
  return spans.slice(firstWith((span) => span.leaves >= low), firstWith((span) => span.start - (span.setup ?? 0) > high));
}

function cleanPen(id, height, top = 0, bottom = height) {
  const canvas = byId(id), pen = canvas.getContext("2d");
  const size = [gantt.width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  pen.restore();
  pen.save();
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", textAlign: "left", fillStyle: "#fff", globalAlpha: 1 });
  pen.beginPath();
  pen.rect(0, top, gantt.width, bottom - top);
  pen.clip();
  pen.fillRect(0, top, gantt.width, bottom - top);
  return pen;
}

const textWidths = new Map();
function widthOf(pen, text) {
  if (!textWidths.has(text)) textWidths.set(text, pen.measureText(text).width);
  return textWidths.get(text);
}

function drawAxis(pen, periods) {
  periods.forEach((tier, level) => {
    const top = data.start ? level * TIER : 0;
    for (const { start, end, labels } of tier) {
      const left = Math.max(x(start), gantt.margin), room = Math.min(x(end), gantt.width) - left;
      const label = labels.find((text) => widthOf(pen, text) + 3 <= room);
      pen.fillStyle = level ? GRID : FIRM_GRID;
      pen.fillRect(snapped(start), top, 1, level ? AXIS : TIER);
      pen.fillStyle = level ? SOFT : INK;
      if (label && (!level || x(start) >= gantt.margin)) pen.fillText(label, left + Math.min(4, (room - widthOf(pen, label)) / 2 + 0.5), top + 9);
    }
  });
  // Of the due dates in one pixel, the most urgent shows.
  const marks = new Map(), urgency = (job) => 2 * (job.j === gantt.followed) + (job.late > 0);
  for (const job of data.due ? gantt.plan.jobs : []) {
    const at = Math.round(x(data.due[job.j] ?? -Infinity));
    if (at >= gantt.margin && at < gantt.width && !(marks.has(at) && urgency(marks.get(at)) >= urgency(job))) marks.set(at, job);
  }
  gantt.dueMarks = [...marks].sort(([, a], [, b]) => urgency(a) - urgency(b));
  for (const [at, job] of gantt.dueMarks) {
    pen.globalAlpha = gantt.followed < 0 || gantt.followed === job.j ? 1 : DIMMED;
    pen.fillStyle = job.late ? data.late : SOFT;
    pen.beginPath();
    [[-4, -9], [5, -9], [0.5, -1]].forEach(([right, down]) => pen.lineTo(at + right, AXIS + down));
    pen.fill();
  }
  [pen.globalAlpha, pen.fillStyle] = [1, "#fff"];
  pen.fillRect(0, 0, gantt.margin - 5, AXIS);
}

// A name stands in the longest stretch of its operation that no break covers.
function drawNames(pen, operations, low, high) {
  Object.assign(pen, { globalAlpha: 1, fillStyle: "#fff", textAlign: "left" });
  for (const { job, machine, start, end } of operations) {
    if (end - start < LEAST_LABEL * gantt.perPixel) continue;
    let [from, stop, longest, middle] = [Math.max(start, low), Math.min(end, high), 0, 0];
    for (const pause of [...within(breaksOf[machine], from, stop), { start: stop, end: Infinity }]) {
      if (pause.end - pause.start < LEAST_BREAK * gantt.perPixel) continue;
      if (pause.start - from > longest) [longest, middle] = [pause.start - from, (pause.start + from) / 2];
      from = pause.end;
    }
    const room = longest / gantt.perPixel - 3;
    const share = [1, SQUEEZED].find((each) => each * widthOf(pen, job.name) <= room), size = share * widthOf(pen, job.name);
    if (share) pen.fillText(job.name, Math.round(x(middle) - size / 2), middleOf(machine), share < 1 ? size : room);
  }
}

function drawDowntime(pen, machine, low, high) {
  Object.assign(pen, { globalAlpha: 1, fillStyle: INK, textAlign: "left" });
  for (const { start, end } of within(downtimeOf[machine], low, high)) {
    const [left, right] = [x(Math.max(start, low)), x(Math.min(end, high))], size = widthOf(pen, "down");
    if (right - left > size + 4) pen.fillText("down", Math.round((left + right - size) / 2), middleOf(machine));
  }
}

// The followed job's way: it waits along the row of its next machine.
function drawRoute(pen, job) {
  Object.assign(pen, { globalAlpha: 1, strokeStyle: INK, lineWidth: 1 });
  const steps = job.operations.slice(1).map((next, at) => [job.operations[at], next]);
  const fromParts = job.parts.map((part) => [part.operations.at(-1), job.operations[0]]);
  pen.setLineDash([3, 2]);
  pen.beginPath();
  for (const [from, to] of [...fromParts, ...steps]) {
    pen.moveTo(snapped(from.end) - 0.5, middleOf(from.machine));
    pen.lineTo(snapped(from.end) - 0.5, middleOf(to.machine) + 0.5);
    pen.lineTo(snapped(to.start), middleOf(to.machine) + 0.5);
  }
  pen.stroke();
  pen.setLineDash([]);
  for (const { machine, start, end } of job.operations) {
    const half = Math.round((BAR * ROW) / 2) + 0.5;
    pen.strokeRect(snapped(start) - 0.5, middleOf(machine) - half, Math.max(2, snapped(end) - snapped(start)), 2 * half);
  }
}

function drawLine(pen, { time, label, colour }, height) {
  const toLeft = x(time) > gantt.width - widthOf(pen, label) - 12, left = snapped(time) + (toLeft ? -widthOf(pen, label) - 8 : 0);
  if (x(time) < gantt.margin || x(time) > gantt.width) return;
  Object.assign(pen, { globalAlpha: 1, fillStyle: colour, textAlign: "left" });
  pen.fillRect(snapped(time), 0, 1, height);
  pen.fillRect(left, height - TIER + 1, widthOf(pen, label) + 8, TIER - 1);
  pen.fillStyle = "#fff";
  pen.fillText(label, left + 4, height - 7);
}

// The jobs that it waits for, and theirs.
function allParts(job, found = new Set()) {
  job?.parts.forEach((part) => found.add(part));
  for (const part of found) part.parts.forEach((own) => found.add(own));
  return found;
}

// The part of the chart to draw. Of hundreds of machines, that is only the rows near the screen.
function drawnPart(height) {
  const { top } = byId("gantt").getBoundingClientRect();
  if (gantt.isPrinting || height <= TALLEST_WHOLE) return [0, height];
  return [-top - OVERSCAN, innerHeight - top + OVERSCAN].map((y) => Math.max(0, Math.min(Math.round(y), height)));
}

function drawGantt() {
  const { plan } = gantt, rows = Math.round(ROW * data.machines.length), height = rows + TIER;
  gantt.isStale = false;
  if (!plan) return;
  gantt.width = byId("gantt").clientWidth;
  const [top, bottom] = drawnPart(height), pen = cleanPen("gantt", height, top, bottom);
  const isDrawn = (machine) => top < (machine + 1) * ROW && machine * ROW < bottom;
  gantt.margin ||= Math.ceil(14 + Math.min(170, data.machines.reduce((most, name) => Math.max(most, widthOf(pen, name)), 0)));
  gantt.span = Math.min(gantt.span, wholeSpan());
  gantt.left = Math.max(0, Math.min(gantt.left, wholeSpan() - gantt.span));
  gantt.perPixel = gantt.span / Math.max(1, gantt.width - gantt.margin);
  const [low, high] = [gantt.left, gantt.left + gantt.span], periods = axisPeriods(low, high, gantt.span / gantt.perPixel);
  drawAxis(cleanPen("axis", AXIS), periods);

  const followed = plan.jobs[gantt.followed], parts = allParts(followed), named = [];
  const paintRow = rowPainter(pen, column(periods[1], "start"));
  plan.queues.forEach((queue, machine) => {
    if (!isDrawn(machine)) return;
    const visible = within(queue, low, high), only = (holds) => visible.filter(({ job }) => holds(job));
    const lit = followed ? [[only((job) => parts.has(job)), OF_PART], [only((job) => job === followed), 1]] : [[visible, 1]];
    paintRow(machine, followed ? [[visible, DIMMED], ...lit] : lit, within(breaksOf[machine], low, high));
    named.push(...column(lit, 0));
  });
  pen.fillStyle = FIRM_GRID;
  for (const { start } of periods[0]) if (start >= low) pen.fillRect(snapped(start), 0, 1, rows);
  for (const operations of ROW > 12 ? named : []) drawNames(pen, operations, low, high);
  data.machines.forEach((_, machine) => ROW > 12 && isDrawn(machine) && drawDowntime(pen, machine, low, high));
  if (followed) drawRoute(pen, followed);
  const due = data.due?.[gantt.followed] ?? null;
  const dueLines = due === null ? [] : [{ time: due, label: "due", colour: followed.late ? data.late : SOFT }];
  for (const line of [...gantt.lines, ...dueLines]) drawLine(pen, line, height);

  Object.assign(pen, { globalAlpha: 1, fillStyle: "#fff", textAlign: "right" });
  pen.fillRect(0, 0, gantt.margin, height);
  pen.fillStyle = INK;
  data.machines.forEach((name, k) => isDrawn(k) && pen.fillText(name, gantt.margin - 8, middleOf(k), gantt.margin - 10));
  showView();
}
