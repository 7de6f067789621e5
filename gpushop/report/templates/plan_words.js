// Times as a planner says them. They are all in minutes.
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (share) => (share > 0 && share < 0.005 ? "<1" : share < 1 && share >= 0.995 ? ">99" : Math.round(100 * share)) + "%";

function duration(minutes) {
  const hours = Math.floor(minutes / 60 + 1e-9), rest = Math.round(1000 * (minutes - 60 * hours)) / 1000;
  return [hours && `${number(hours)}\u00a0h`, (rest || !hours) && `${number(Math.abs(rest))}\u00a0min`].filter(Boolean).join("\u00a0");
}

// On the clock, where a day has 24 hours. Working time is always told in hours.
function elapsed(minutes) {
  const hours = Math.round(minutes / 60);
  return hours < 48 ? duration(minutes) : `${number(Math.floor(hours / 24))}\u00a0d` + (hours % 24 ? `\u00a0${hours % 24}\u00a0h` : "");
}

const laterOrEarlier = (minutes) => `${elapsed(Math.abs(minutes))} ${minutes > 0 ? "later" : "earlier"}`;

function day(time) {
  const date = dateAt(time), year = date.getUTCFullYear();
  return `${weekday(date)} ${dayAndMonth(date)}` + (year === dateAt(0).getUTCFullYear() ? "" : ` ${year}`);
}

const when = (time) => `${day(time)} ${clock(dateAt(time))}`;
const fromTo = (start, end) => `${when(start)} to ${day(start) === day(end) ? clock(dateAt(end)) : when(end)}`;
const dueOf = ({ j }) => (!data.due || data.due[j] === null ? "" : data.orders[j].isDueByDay ? day(data.due[j] - 1) : when(data.due[j]));

function addStatus(parent, job) {
  return add(parent, "span", { class: "status " + job.status.replaceAll(" ", "-") }, job.status);
}
