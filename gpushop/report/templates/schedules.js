// Unpacks a point's schedule into its jobs and operations, in the user's units.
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
  const jobs = data.jobs.map((name, j) => ({ name, j, start: Infinity, end: data.release[j], operations: [], parts: [] }));
  const queues = data.machines.map(() => []);
  let free = 0;
  const operations = Array.from(job, (j, i) => {
    const start = (i && machine[i] === machine[i - 1] ? free : 0) + gap[i] + setup[i];
    const end = start + (times ? times[(j * times.length) / jobs.length + step[i]] : own[i]);
    free = end + blocked[i];
    jobs[j].start = Math.min(jobs[j].start, start / data.scale);
    jobs[j].end = Math.max(jobs[j].end, end / data.scale);
    const operation = {
      job: jobs[j], step: step[i], machine: machine[i], colour: j % data.colours.length,
      start: start / data.scale, end: end / data.scale, setup: setup[i] / data.scale, leaves: free / data.scale,
    };
    jobs[j].operations.push(operation);
    queues[machine[i]].push(operation);
    return operation;
  });
  for (const each of jobs) {
    each.operations.sort((a, b) => a.step - b.step);
    each.parts = (data.parts?.[each.j] ?? []).map((part) => jobs[part]);
    each.start = Math.min(each.start, each.end);
    each.late = data.due ? Math.max(0, each.end - data.due[each.j]) : 0;
  }
  return { jobs, operations, queues, length: jobs.reduce((longest, each) => Math.max(longest, each.end), 0) || 1 };
}

