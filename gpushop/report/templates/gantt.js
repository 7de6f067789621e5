// The Gantt chart. It is a canvas, since a plan can have a hundred thousand operations.
const gantt = { plan: null, left: 0, zoom: 1, followed: -1, boxes: [] };

async function unpack({ rows, widths, bytes }) {
  const packed = Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  let at = 0;
  return widths.map((width) => {
    const column = new Float64Array(rows);
    for (let byte = 0; byte < width; byte++) for (let i = 0; i < rows; i++) column[i] += planes[at++] * 256 ** byte;
    return column;
  });
}

const sharedTimes = data.times && unpack(data.times);

async function loadPlan(point) {
  const [job, step, machine, gap, setup, own, blocked] = await unpack(data.schedules[point]);
  const times = sharedTimes && (await sharedTimes)[0];
  const jobs = data.jobs.map((name, j) => ({ name, j, start: Infinity, end: data.release[j] }));
  let free = 0;
  const operations = Array.from(job, (j, i) => {
    const start = (i && machine[i] === machine[i - 1] ? free : 0) + gap[i] + setup[i];
    const end = start + (times ? times[(j * times.length) / jobs.length + step[i]] : own[i]);
    free = end + blocked[i];
    jobs[j].start = Math.min(jobs[j].start, start / data.scale);
    jobs[j].end = Math.max(jobs[j].end, end / data.scale);
    return { job: jobs[j], machine: machine[i], start: start / data.scale, end: end / data.scale, setup: setup[i] / data.scale, leaves: free / data.scale };
  });
  for (const each of jobs) {
    each.start = Math.min(each.start, each.end);
    each.late = data.due ? Math.max(0, each.end - data.due[each.j]) : 0;
  }
  return { jobs, operations, length: jobs.reduce((longest, each) => Math.max(longest, each.end), 0) || 1 };
}

function drawTimeAxis(pen, x, span, width, height) {
  const clock = data.start && [60, 300, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400, 172800, 604800];
  const offset = clock ? ((Date.parse(data.start + "Z") / 1000) % 86400) / data.unitSeconds : 0;
  const low = gantt.left + offset;
  pen.textAlign = "center";
  for (const t of ticks(low, low + span, width / (clock ? 130 : 90), clock ? clock.map((s) => s / data.unitSeconds) : null)) {
    pen.fillStyle = "#e6eaef";
    pen.fillRect(x(t - offset), 16, 1, height - 36);
    pen.fillStyle = "#5d6b7a";
    pen.fillText(clock ? moment(t - offset).slice(5) : number(t), x(t - offset), height - 9);
  }
}

function drawBlocked(pen, ...box) {
  pen.save();
  pen.globalAlpha *= data.blockedOpacity;
  pen.fillRect(...box);
  pen.restore();
}

function drawGantt() {
  const canvas = byId("gantt"), { plan } = gantt;
  if (!plan) return;
  const row = Math.max(Math.min(36, 640 / data.machines.length), Math.min(13, 16000 / data.machines.length));
  const width = canvas.clientWidth, height = 42 + row * data.machines.length, pen = canvas.getContext("2d");
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  [pen.font, pen.textBaseline] = ["12px system-ui, sans-serif", "middle"];
  const margin = 14 + Math.min(170, data.machines.reduce((w, name) => Math.max(w, pen.measureText(name).width), 0));
  const span = (plan.length * 1.02) / gantt.zoom;
  gantt.left = Math.max(0, Math.min(gantt.left, plan.length * 1.02 - span));
  gantt.perPixel = span / (width - margin - 16);
  const x = (time) => margin + (time - gantt.left) / gantt.perPixel;
  drawTimeAxis(pen, x, span, width, height);
  gantt.boxes = [];
  for (const operation of plan.operations) {
    const { job, machine, start, end, setup, leaves } = operation;
    const left = x(start), size = x(end) - left, top = 20 + (machine + 0.1) * row, tall = 0.8 * row;
    if (x(leaves) < margin || x(start - setup) > width) continue;
    pen.globalAlpha = gantt.followed < 0 || gantt.followed === job.j ? 1 : 0.2;
    pen.fillStyle = "#c9ced4";
    if (setup) pen.fillRect(x(start - setup), top + tall / 5, left - x(start - setup), tall * 0.6);
    pen.fillStyle = data.colours[job.j % data.colours.length];
    if (leaves > end) drawBlocked(pen, x(end), top + tall * 0.35, x(leaves) - x(end), tall * 0.3);
    pen.fillRect(left, top, size > 4 ? size - 1 : Math.max(size, 0.5), tall);
    if (job.late) {
      [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [data.late, data.late, 2];
      if (size > 8) pen.strokeRect(left + 1, top + 1, size - 3, tall - 2);
      else pen.fillRect(left, top + tall * 0.7, size, tall * 0.3);
    }
    pen.fillStyle = "#fff";
    if (size > 12 && row > 12 && pen.measureText(job.name).width < size - 6) pen.fillText(job.name, left + size / 2, top + tall / 2 + 1);
    gantt.boxes.push({ left: x(start - setup), right: x(leaves), top, bottom: top + tall, job, operation });
  }
  // Breaks lie over the work that pauses in them.
  [pen.globalAlpha, pen.fillStyle] = [0.85, data.off];
  for (const [machine, start, end] of data.breaks) {
    if (x(end) > margin && x(start) < width) pen.fillRect(x(start), 20 + machine * row, x(end) - x(start), row);
  }
  for (const job of data.due ? plan.jobs : []) {
    const at = x(data.due[job.j]);
    if (at > width - 6) continue;
    pen.globalAlpha = gantt.followed < 0 || gantt.followed === job.j ? 1 : 0.15;
    pen.fillStyle = job.late ? data.late : "#5d6b7a";
    pen.fillText("\u25bc", at, 9);
    if (gantt.followed === job.j) pen.fillRect(at - 0.5, 12, 1, height - 32);
    gantt.boxes.push({ left: at - 5, right: at + 5, top: 0, bottom: 16, job });
  }
  pen.globalAlpha = 1;
  pen.clearRect(0, 0, margin, height - 18);
  [pen.fillStyle, pen.textAlign] = ["#1d2733", "right"];
  data.machines.forEach((name, k) => pen.fillText(name, margin - 8, 20 + (k + 0.5) * row, margin - 10));
}

function follow(job) {
  gantt.followed = gantt.followed === job ? -1 : job;
  drawGantt();
}

function describe({ job, operation }) {
  const lines = [`Job ${job.name}` + (operation ? ` on ${data.machines[operation.machine]}` : "")];
  if (operation) lines.push(`${moment(operation.start)} to ${moment(operation.end)}`);
  if (operation?.setup) lines.push(`after a setup of ${number(operation.setup)}`);
  if (operation?.leaves > operation?.end) lines.push(`then blocks the machine until ${moment(operation.leaves)}`);
  if (data.due) lines.push(`due ${moment(data.due[job.j])}, ` + (job.late ? `${number(job.late)} late` : "on time"));
  return lines;
}

{
  const canvas = byId("gantt");
  const under = ({ offsetX: x, offsetY: y }) => gantt.boxes.find((b) => b.left <= x && x <= b.right && b.top <= y && y <= b.bottom);
  let dragged = 0;
  canvas.onpointerdown = () => (dragged = 0);
  canvas.onpointerleave = (event) => showTip(event, null);
  canvas.onclick = (event) => dragged < 4 && follow(under(event)?.job.j ?? -1);
  canvas.onpointermove = (event) => {
    const box = under(event);
    showTip(event, box && !event.buttons && describe(box));
    if (!event.buttons) return;
    dragged += Math.abs(event.movementX);
    gantt.left -= event.movementX * gantt.perPixel;
    drawGantt();
  };
  byId("zoom").oninput = ({ target }) => {
    gantt.zoom = 2 ** target.value;
    drawGantt();
  };
  addEventListener("resize", drawGantt);
}
