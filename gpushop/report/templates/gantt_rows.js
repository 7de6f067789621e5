// Paints a machine's row of the Gantt chart as pixels. A canvas takes microseconds for a rectangle, which is too slow
// for ten thousand. A row has only a few different lines of pixels, so each is painted once, and then repeated.
const [LATE_STRIP, MOVED_STRIP, BODY, SETUP_BAND, BLOCKED_BAND, THREAD, EDGE] = [0, 1, 2, 3, 4, 5, 6]; // those lines
const BAR = 0.76; // of a row's height
const LEAST_BREAK = 2.5; // pixels: thinner breaks would only blur the chart
const LEAST_THREAD = 12; // pixels of a break through which paused work is drawn
const LEAST_GAP = 4; // pixels of a bar that leaves one free before the next

const pixelsByOpacity = new Map();

// On white, as words of an ImageData.
function pixelsOf(opacity) {
  const word = (colour, share = 1) => {
    const bytes = [1, 3, 5].map((at) => 255 - share * opacity * (255 - parseInt(colour.slice(at, at + 2), 16)));
    return new Uint32Array(Uint8ClampedArray.of(...bytes, 255).buffer)[0];
  };
  if (!pixelsByOpacity.has(opacity)) {
    const [bars, faint] = [1, data.blockedOpacity].map((share) => data.colours.map((colour) => word(colour, share)));
    const others = { setup: SETUP, late: data.late, moved: INK, off: data.off, down: data.down ?? data.off, grid: FAINT_GRID, paper: "#ffffff" };
    pixelsByOpacity.set(opacity, { bars, faint, ...Object.fromEntries(Object.entries(others).map(([name, colour]) => [name, word(colour)])) });
  }
  return pixelsByOpacity.get(opacity);
}

// Which line each of a row's lines of pixels repeats.
function linesOfRow(height) {
  const tall = Math.max(1, Math.round(BAR * height)), top = (height - tall) >> 1, strip = Math.round(tall / 6);
  return Array.from({ length: height }, (_, y) => {
    const fromMiddle = Math.abs(y - top - (tall - 1) / 2) / tall;
    if (y < top || y >= top + tall) return EDGE;
    if (y >= top + tall - strip) return LATE_STRIP;
    if (y < top + strip) return MOVED_STRIP;
    return fromMiddle <= 0.5 / tall ? THREAD : fromMiddle < 0.15 ? BLOCKED_BAND : fromMiddle < 0.25 ? SETUP_BAND : BODY;
  });
}

// Returns what paints one machine: its operations in layers, each with an opacity, and the breaks over them.
function rowPainter(pen, gridTimes) {
  const { width } = pen.canvas, ratio = devicePixelRatio, height = Math.ceil(ROW * ratio), solid = pixelsOf(1);
  const image = pen.createImageData(width, height), words = new Uint32Array(image.data.buffer), kinds = linesOfRow(height);
  const lines = new Uint32Array((EDGE + 1) * width), blank = new Uint32Array(width).fill(solid.paper);
  const scale = ratio / gantt.perPixel, offset = gantt.margin * ratio - gantt.left * scale + 0.5, first = Math.round(gantt.margin * ratio);
  const at = (time) => Math.max(first - 1, Math.min(offset + time * scale, width)) | 0;
  const paint = (firstLine, lastLine, left, right, colour) => {
    for (let line = firstLine * width; line <= lastLine * width; line += width) {
      for (let pixel = Math.max(left, first); pixel < right && pixel < width; pixel++) lines[line + pixel] = colour;
    }
  };
  for (const time of gridTimes) if (at(time) >= first) blank[at(time)] = solid.grid;

  const paintOperation = ({ job, start, end, setup, leaves, colour, isMoved }, colours) => {
    const left = at(start), size = at(end) - left, right = left + (size > LEAST_GAP * ratio ? size - 1 : size || 1);
    if (setup) paint(SETUP_BAND, THREAD, at(start - setup), left, colours.setup);
    if (leaves > end) paint(BLOCKED_BAND, THREAD, left + size, at(leaves), colours.faint[colour]);
    paint(LATE_STRIP, THREAD, left, right, colours.bars[colour]);
    if (job.late) paint(LATE_STRIP, LATE_STRIP, left, right, colours.late);
    if (isMoved) paint(MOVED_STRIP, MOVED_STRIP, left, right, colours.moved);
  };

  // Work that pauses in a break leaves a thread.
  const paintBreak = ({ start, end }, machine, layers) => {
    const [left, right, middle] = [at(start), at(end), (start + end) / 2];
    paint(LATE_STRIP, EDGE, left, right, solid.off);
    for (const down of within(downtimeOf[machine], start, end)) paint(LATE_STRIP, EDGE, at(down.start), at(down.end), solid.down);
    if (right - left < LEAST_THREAD * ratio) return;
    for (const [operations, opacity] of layers) {
      for (const paused of within(operations, middle, middle)) {
        paint(THREAD, THREAD, left, right, middle < paused.start ? pixelsOf(opacity).setup : pixelsOf(opacity).faint[paused.colour]);
      }
    }
  };

  return (machine, layers, breaks) => {
    for (let line = 0; line <= EDGE; line++) lines.set(blank, line * width);
    for (const [operations, opacity] of layers) {
      const colours = pixelsOf(opacity);
      for (const operation of operations) paintOperation(operation, colours);
    }
    for (const pause of breaks) if (pause.end - pause.start >= LEAST_BREAK * gantt.perPixel) paintBreak(pause, machine, layers);
    kinds.forEach((line, y) => words.set(lines.subarray(line * width, (line + 1) * width), y * width));
    pen.putImageData(image, 0, Math.round(machine * ROW * ratio));
  };
}
