// The front as charts and as a table. A click on a point calls the page's `choose`.
const marks = data.front.map(() => []); // each point's circles and table row
let chosen = -1;

function markChosen(point) {
  marks[chosen]?.forEach((mark) => mark.classList.remove("chosen"));
  marks[(chosen = point)].forEach((mark) => mark.classList.add("chosen"));
}

const planName = (point) => `Plan ${point + 1}` + (point === data.recommended ? " (recommended)" : "");

function showFront(width) {
  const count = data.objectives.length, all = [...data.front, ...data.startFront];
  const onTop = [...data.front.keys()].sort((a, b) => (a === data.recommended) - (b === data.recommended));
  for (let a = 0; a < count; a++) {
    for (let b = a + 1; b < count; b++) {
      const size = count === 2 ? [width, 280] : [390, 280];
      const [svg, x, y] = chart(byId("front"), ...size, column(all, a), column(all, b), data.objectives[a], data.objectives[b]);
      for (const start of data.startFront) {
        add(svg, "text", { x: x(start[a]), y: y(start[b]) + 4, "text-anchor": "middle" }, "\u2715");
        const side = x(start[a]) > size[0] / 2 ? -1 : 1;
        const beside = { x: x(start[a]) + 9 * side, y: y(start[b]) + 4, "text-anchor": side < 0 ? "end" : "start" };
        if (data.startFront.length === 1) add(svg, "text", beside, data.startName);
      }
      for (const point of onTop) {
        const values = data.front[point], special = point === data.recommended;
        const kind = special ? " recommended" : point in data.schedules ? "" : " bare";
        const r = special ? 8 : data.front.length > 80 ? 3.5 : 6;
        const circle = add(svg, "circle", { class: "point" + kind, cx: x(values[a]), cy: y(values[b]), r, "data-point": point });
        const lines = [planName(point), ...values.map((value, o) => `${data.objectives[o]}: ${number(value)}`)];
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
