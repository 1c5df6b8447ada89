// The window in time, as measured, with each change that a finding dates marked on it.

const TIMELINE_HEIGHT = 150;
const TIME_STEPS_SECONDS = [5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400, 604800];
// Points this many usual steps apart have a silence between them, which no line may bridge.
const SILENCE_STEPS = 2.5;
// Hold times further apart than this get a log scale, or a long wait would flatten its cause.
const LOG_SCALE_RATIO = 30;
// More labels than this would cover the lines.
const MOST_MARKS = 3;

/** The dated findings, oldest first. Of several at one time, the most urgent names the mark. */
function datedChanges(report) {
  const dated = bySeverity(report.findings)
    .map(({code, evidence}) => ({at: evidence.at_epoch_seconds ?? evidence.since_epoch_seconds, label: capitalised(words(code))}))
    .filter(change => change.at != null);
  return dated.filter((change, index) => dated.findIndex(other => other.at === change.at) === index)
    .slice(0, MOST_MARKS).sort((a, b) => a.at - b.at);
}

/** A pool has one colour in every chart. Lines with no value are left out, and then empty charts. */
function timelineCharts(series) {
  const line = (label, tone, read, dashed) => ({label, tone, dashed, values: series.map(point => read(point) ?? null)});
  const ofPools = key => series[0].pools.map(({pool}, index) => line(pool, `tone${index}`, point => point.pools[index][key]));
  return [
    {id: 'load', title: 'Load and throughput', format: rate, lines: present([
      line('Arriving', 'tone-quiet', point => point.demand_per_second, true),
      line('Completed', 'tone-text', point => point.throughput_per_second),
      series.some(point => point.failures_per_second > 0) && line('Failed', 'tone-red', point => point.failures_per_second)])},
    {id: 'hold', title: 'Hold times', format: duration, mayBeLog: true,
      lines: [line('Requests', 'tone-text', point => point.latency_seconds), ...ofPools('hold_seconds')]},
    {id: 'busy', title: 'In use, in one replica', format: number,
      lines: [line('Requests', 'tone-text', point => point.in_flight), ...ofPools('busy')]},
    {id: 'waiting', title: 'Callers waiting', format: number, lines: ofPools('waiting')},
  ].map(chart => ({...chart, lines: chart.lines.filter(({values}) => values.some(value => value != null))}))
    .filter(chart => chart.lines.length > 0).map(withScale);
}

function withScale(chart) {
  const values = chart.lines.flatMap(line => line.values).filter(value => value != null);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return chart.mayBeLog && least > 0 && most > LOG_SCALE_RATIO * least
    ? {...chart, title: `${chart.title}, on a log scale`, scale: {distr: 3, range: [10 ** Math.floor(Math.log10(least)), 3 * most]}}
    : {...chart, scale: {range: [0, 1.25 * most || 1]}};
}

/** uPlot's columns, with an empty row in each silence. */
function timelineColumns(times, lines) {
  const steps = times.slice(1).map((time, index) => time - times[index]);
  const usual = [...steps].sort((a, b) => a - b)[Math.floor((steps.length - 1) / 2)];
  const rows = times.flatMap((time, index) => [
    ...(steps[index - 1] > SILENCE_STEPS * usual ? [[time - usual]] : []),
    [time, ...lines.map(({values}) => values[index])]]);
  return [times, ...lines].map((_, column) => rows.map(row => row[column] ?? null));
}

function drawTimeline(parent, series, report) {
  if (!(series?.length > 1)) return fill(parent);
  const times = series.map(point => point.epoch_seconds);
  const changes = datedChanges(report);
  const charts = timelineCharts(series);
  const hidden = series.at(-1).demand_per_second == null && series.some(point => point.demand_per_second != null);
  const valueAt = (chart, line, index) => chart.format(line.values[index]) ?? 'not known';
  fill(parent, charts.length > 0 && card('timeline', `From ${clock(times[0])} to ${clock(times.at(-1))} UTC`,
    changes.length > 0 && h('p.legend.marks', changes.map(change =>
      h('span.mark', `${change.label} at ${change.at < times[0] ? `${moment(change.at)}, before these charts` : clock(change.at)}`))),
    h('div.panels', charts.map(chart => {
      const label = chart.lines.map(line => `${line.label} from ${valueAt(chart, line, line.values.findIndex(value => value != null))} to ${valueAt(chart, line, times.length - 1)}`);
      chart.legend = h('p.legend');
      chart.area = h('div.trace', {role: 'img', 'aria-label': `${chart.title}: ${label.join('; ')}.`});
      return h('div', {id: `timeline-${chart.id}`}, h('h3', chart.title), chart.legend, chart.area);
    })),
    h('p.quiet.note', 'Measured, not predicted. A hold is timed when it ends, so its line stops when nothing completes.',
      hidden && ' Arrivals are not known once callers queue where no metric shows them.')));
  for (const chart of charts) {
    const showValues = index => fill(chart.legend, chart.lines.map(line =>
      h(`span.key.${line.tone}.${line.dashed ? 'dashed' : ''}`, named(line.label), ' ', h('b', valueAt(chart, line, index)))));
    showValues(times.length - 1);
    const pointed = plot => showValues(plot.cursor.idx == null ? times.length - 1 : times.indexOf(plot.data[0][plot.cursor.idx]));
    addPlot(timelineOptions(chart, times, changes, pointed), timelineColumns(times, chart.lines), chart.area);
  }
}

function powersOfTen(from, to) {
  return Array.from({length: Math.floor(Math.log10(to / from)) + 1}, (_, power) => from * 10 ** power);
}

function timelineOptions(chart, times, changes, onCursor) {
  const decades = chart.scale.distr && {filter: (_, splits) => splits, splits: () => powersOfTen(...chart.scale.range)};
  const marks = changes.filter(change => change.at >= times[0]);
  return {
    width: chart.area.clientWidth, height: TIMELINE_HEIGHT, legend: {show: false}, pxAlign: false, padding: [6, 28, 0, 0],
    cursor: {y: false, drag: {x: false, y: false}, sync: {key: 'timeline'}},
    scales: {x: {time: false, range: [times[0], Math.max(times.at(-1), ...marks.map(mark => mark.at))]}, y: chart.scale},
    axes: [{...axis(clock), size: 26, space: 76, incrs: TIME_STEPS_SECONDS}, {...axis(chart.format), size: 62, space: 30, ...decades}],
    series: [{}, ...chart.lines.map(line => {
      const stroke = colour(`--${line.tone.replace('tone-', '')}`);
      // A value between two gaps has no line, so every value also gets a dot.
      // The requests' line is wider, since that of their thread pool lies right on top of it.
      return {stroke, width: line.label === 'Requests' ? 4 : 2, dash: line.dashed ? [6, 4] : [], points: {show: true, size: 3, width: 0, fill: stroke}};
    })],
    hooks: {
      draw: [plot => marks.forEach((mark, row) => drawMark(plot, mark.at, mark.label, row, colour('--red')))],
      setCursor: [onCursor],
    },
  };
}
