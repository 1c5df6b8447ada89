// Figures as text. What is unknown stays null, and is never shown as 0.

const THREE_DIGITS = new Intl.NumberFormat('en', {maximumSignificantDigits: 3});
const WHOLE = new Intl.NumberFormat('en', {maximumFractionDigits: 0});
const known = format => value => (value == null ? null : format(value));

const number = known(value => (Math.abs(value) >= 1000 ? WHOLE : THREE_DIGITS).format(value));
const rate = known(value => `${number(value)}/s`);
const percent = known(value => (value > 0 && value < 0.005 ? '<1%' : `${WHOLE.format(value * 100)}%`));
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;

const duration = known(seconds => {
  if (seconds > 0 && seconds < 0.00001) return '<0.01 ms';
  if (seconds < 0.9995) return `${number(seconds * 1000)} ms`;
  if (seconds < 120) return `${number(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.round(seconds / 3600)} h`;
  return `${number(Math.round(seconds / 86400))} days`;
});

const moment = known(epochSeconds => {
  const date = new Date(epochSeconds * 1000);
  return Number.isNaN(date.getTime()) ? null : `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
});

const clock = epochSeconds => moment(epochSeconds)?.slice(11, 19);

// As in the verdict: an interval whose top is over this many times its bottom is given as a range.
const WIDE_RATIO = 3;
const isWide = capacity => capacity?.high > WIDE_RATIO * capacity?.low;
const rateRange = capacity => `${number(capacity.low)} to ${rate(capacity.high)}`;

/** Load as a share of saturation throughput, as a range where that is one. */
const shareOfCapacity = (demand, utilisation, capacity) => (isWide(capacity) && capacity.low > 0
  ? `${percent(demand / capacity.high)} to ${percent(demand / capacity.low)}` : percent(utilisation));

const SEVERITIES = ['critical', 'warning', 'info'];
const bySeverity = findings => [...findings].sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));

const words = code => code.replaceAll('_', ' ').replace(/\b(cpu|ok)\b/, word => word.toUpperCase());
const capitalised = text => text.charAt(0).toUpperCase() + text.slice(1);
const sentence = text => capitalised(text) + (/[.!?]$/.test(text) ? '' : '.');
const badge = code => h(`span.badge.${code}`, capitalised(words(code)));

/** A layer within its own service. Null if it is a called service as a whole. */
function layerPart(layer) {
  if (layer.kind === 'cpu') return 'CPU';
  if (layer.kind === 'service') return null;
  if (layer.database != null) return ['Database ', named(layer.database)];
  if (layer.pool == null) return capitalised(layer.kind);
  return layer.kind === 'downstream' ? ['Beneath ', named(layer.pool)] : named(layer.pool);
}

const layerName = known(layer => {
  const part = layerPart(layer);
  return layer.service == null || layer.database != null ? part : [part && [part, ' in '], named(layer.service)];
});

/** A piece of evidence as [label, value]. Its key ends in its unit. */
function evidence([key, value]) {
  const units = [
    ['_epoch_seconds', moment], ['_per_second', rate], ['_seconds', duration], ['_ratio', ratio => (ratio >= 2 ? `${number(ratio)} times` : percent(ratio))]];
  const [suffix, format] = units.find(([ending]) => key.endsWith(ending))
    ?? ['', key.endsWith('utilisation') ? percent : number];
  if (key.includes('seconds_per_request')) return [capitalised(words(key.replace('seconds', 'time'))), duration(value)];
  return [capitalised(words(key.slice(0, key.length - suffix.length))), format(value)];
}
