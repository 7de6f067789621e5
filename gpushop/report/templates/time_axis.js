// The periods that label the Gantt chart's axis: two tiers of the calendar, or plain numbers for a shop without a start.
const DAY = 86400e3, WEEK = 7 * DAY, MONDAY = 4 * DAY; // the first since 1970, in milliseconds
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const CLOCK_STEPS = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200].map((seconds) => seconds * 1000);
const CLOCK_PIXELS = 44, DAY_PIXELS = 17, WEEK_PIXELS = 34, MONTH_PIXELS = 30, YEAR_PIXELS = 44; // that a label needs

const weekday = (date) => WEEKDAYS[date.getUTCDay()];
const dayAndMonth = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
const clock = (date, step = 60000) => date.toISOString().slice(-13, step < 60000 ? -5 : -8);

// As ISO 8601 counts: a week belongs to the year of its Thursday.
function weekNumber(monday) {
  const thursday = new Date(+monday + 3 * DAY);
  return 1 + Math.floor((thursday - Date.UTC(thursday.getUTCFullYear(), 0, 1)) / WEEK);
}

// A tier gives the beginning of the period `count` after that of a date, and a period's labels, the longest first.
const evenly = (step, offset, labels) => ({ after: (date, count) => (Math.floor((date - offset) / step) + count) * step + offset, labels });
const byMonths = (step, labels) => ({
  after: (date, count) => new Date(0).setUTCFullYear(0, (Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / step) + count) * step),
  labels,
});
const years = (step) => byMonths(12 * step, (date) => [`${date.getUTCFullYear()}`]);

function tiers(pixelsPerDay) {
  const step = CLOCK_STEPS.find((each) => (each / DAY) * pixelsPerDay >= CLOCK_PIXELS);
  const month = (date) => MONTHS[date.getUTCMonth()];
  if (step) {
    const days = evenly(DAY, 0, (date) => [`${weekday(date)} ${dayAndMonth(date)}`, weekday(date)]);
    return [days, evenly(step, 0, (date) => [clock(date, step)])];
  }
  if (pixelsPerDay >= DAY_PIXELS) {
    const weeks = evenly(WEEK, MONDAY, (date) => [`Week ${weekNumber(date)}, ${dayAndMonth(date)}`, `W${weekNumber(date)}`]);
    return [weeks, evenly(DAY, 0, (date) => [`${weekday(date)} ${date.getUTCDate()}`, `${date.getUTCDate()}`])];
  }
  if (7 * pixelsPerDay >= WEEK_PIXELS) {
    const months = byMonths(1, (date) => [`${month(date)} ${date.getUTCFullYear()}`, month(date)]);
    return [months, evenly(WEEK, MONDAY, (date) => [`Week ${weekNumber(date)}`, `W${weekNumber(date)}`])];
  }
  if (30 * pixelsPerDay >= MONTH_PIXELS) return [years(1), byMonths(1, (date) => [month(date)])];
  return [null, years(Math.ceil(YEAR_PIXELS / (365 * pixelsPerDay)))];
}

// The upper and the lower tier between two times, each as periods with `start`, `end` and `labels`.
function axisPeriods(low, high, pixels) {
  if (!data.start) {
    return [[], ticks(low, high, pixels / 90).map((start) => ({ start, end: Infinity, labels: [number(start)] }))];
  }
  const unit = 1000 * data.unitSeconds, first = new Date(timeZero + low * unit);
  return tiers((pixels * DAY) / ((high - low) * unit)).map((tier) => {
    const periods = [];
    for (let count = 0; tier && tier.after(first, count) < timeZero + high * unit; count++) {
      const [start, end] = [tier.after(first, count), tier.after(first, count + 1)];
      periods.push({ start: (start - timeZero) / unit, end: (end - timeZero) / unit, labels: tier.labels(new Date(start)) });
    }
    return periods;
  });
}
