// Observed points over the predicted curves, with the interval and the load marked.

const CHART_HEIGHT = 240;
let plots = [];

function clearCharts() {
  plots.forEach(({plot, observer}) => { observer.disconnect(); plot.destroy(); });
  plots = [];
}

function addPlot(options, data, area) {
  const plot = new uPlot(options, data, area);
  const observer = new ResizeObserver(() => plot.setSize({width: area.clientWidth, height: options.height}));
  observer.observe(area);
  plots.push({plot, observer});
}

const colour = name => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

const axis = format => ({
  stroke: colour('--quiet'), font: '12px system-ui, sans-serif', ticks: {show: false},
  grid: {stroke: colour('--rule'), width: 1}, values: (_, splits) => splits.map(value => (value ? format(value) : '0')),
});

/** Draws both charts into the parent. marks is a list of {load, label}. */
function drawCharts(parent, curves, marks, changedShape) {
  const predicted = curves?.predicted ?? [];
  const observed = curves?.observed ?? [];
  const observedLabel = changedShape ? 'Observed, as it is now' : 'Observed';
  const legend = band => h('p.legend',
    predicted.length > 0 && [h('span.line', 'Predicted'), band && h('span.band', '90% interval')],
    observed.length > 0 && h('span.dot', observedLabel));
  const all = [...predicted, ...observed];
  const right = Math.max(...all.map(point => point.load_per_second), ...marks.map(mark => mark.load * 1.05));
  const charts = [
    {title: 'Throughput', key: 'throughput_per_second', format: rate, band: true},
    {title: 'Latency', key: 'latency_seconds', format: duration, note: 'Without the wait for a request thread, as request timers report it.'},
  ].filter(chart => right > 0 && all.some(point => point[chart.key] != null));
  fill(parent, charts.map(chart => {
    chart.readout = h('p.quiet.readout');
    chart.area = h('div.plot', {role: 'img', 'aria-label': describe(chart, predicted, observed)});
    return card(chart.title.toLowerCase(), `${chart.title} against load`, legend(chart.band), chart.area, chart.readout);
  }));
  for (const chart of charts) {
    fill(chart.readout, chart.note);
    addPlot(plotOptions(chart, marks, right, topOf(chart, predicted, observed)), columns(chart, predicted, observed), chart.area);
  }
}

function describe(chart, predicted, observed) {
  const points = predicted.filter(point => point[chart.key] != null);
  const at = point => `${chart.format(point[chart.key])} at a load of ${rate(point.load_per_second)}`;
  return `${chart.title} against load, with ${count(observed.length, 'observed point')}.`
    + (points.length > 0 ? ` Predicted from ${at(points[0])} to ${at(points.at(-1))}.` : '');
}

/** Latency rises without bound near saturation, and would flatten the part that matters. */
function topOf(chart, predicted, observed) {
  const values = points => points.map(point => point[chart.key]).filter(value => value != null);
  const highest = Math.max(0, ...values(predicted), ...(chart.band ? predicted.map(point => point.high_per_second ?? 0) : []));
  const shown = chart.band ? highest : Math.min(highest, 8 * Math.min(...values(predicted)));
  return 1.15 * Math.max(shown, ...values(observed)) || 1;
}

/** uPlot wants one sorted x column, with a gap in each series where the point is another's. */
function columns(chart, predicted, observed) {
  const rows = [
    ...predicted.map(point => [point.load_per_second, point[chart.key],
      chart.band ? point.high_per_second : null, chart.band ? point.low_per_second : null, null]),
    ...observed.map(point => [point.load_per_second, null, null, null, point[chart.key]]),
  ].sort((a, b) => a[0] - b[0]);
  return [0, 1, 2, 3, 4].map(column => rows.map(row => row[column] ?? null));
}

function plotOptions(chart, marks, right, top) {
  const edge = {spanGaps: true, stroke: 'transparent', points: {show: false}};
  return {
    width: chart.area.clientWidth, height: CHART_HEIGHT, legend: {show: false}, pxAlign: false, padding: [8, 16, 0, 0],
    cursor: {y: false, drag: {x: false, y: false}, points: {show: false}},
    scales: {x: {time: false, range: [0, right]}, y: {range: [0, top]}},
    axes: [{...axis(rate), size: 28, space: 64}, {...axis(chart.format), size: 62, space: 40}],
    series: [{},
      {spanGaps: true, stroke: colour('--accent'), width: 2, points: {show: false}}, edge, edge,
      {paths: () => null, points: {show: true, size: 6, space: 0, width: 0, fill: colour('--dot')}}],
    bands: [{series: [2, 3], fill: colour('--band')}],
    hooks: {
      draw: [plot => marks.forEach((mark, row) => drawMark(plot, mark.load, `${mark.label} ${rate(mark.load)}`, row, colour('--text')))],
      setCursor: [plot => fill(chart.readout, readout(chart, plot))],
    },
  };
}

function readout(chart, plot) {
  const index = plot.cursor.idx;
  const [load, predicted, , , observed] = plot.data.map(column => column[index]);
  if (predicted == null && observed == null) return chart.note;
  return `At a load of ${rate(load)}: ${chart.format(predicted ?? observed)} ${predicted == null ? 'observed' : 'predicted'}.`;
}

function drawMark(plot, position, label, row, ink) {
  const {ctx, bbox} = plot;
  const pixel = devicePixelRatio;
  const x = plot.valToPos(position, 'x', true);
  const side = x > bbox.left + bbox.width * 0.6 ? -1 : 1;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = ink;
  ctx.lineWidth = pixel;
  ctx.setLineDash([4 * pixel, 4 * pixel]);
  ctx.beginPath();
  ctx.moveTo(x, bbox.top);
  ctx.lineTo(x, bbox.top + bbox.height);
  ctx.stroke();
  ctx.font = `600 ${12 * pixel}px system-ui, sans-serif`;
  ctx.textAlign = side > 0 ? 'left' : 'right';
  ctx.textBaseline = 'top';
  ctx.fillText(label, x + side * 5 * pixel, bbox.top + 15 * row * pixel);
  ctx.restore();
}
