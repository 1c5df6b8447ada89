// What to change. Someone woken at night sees what is needed; savings are folded away.

const HARMFULLY_LARGE = ['shrink_pool', 'pipeline_collapse', 'budget_exceeded'];
const BROKEN = ['stalled',  'cannot_create', 'leak'];

/** The finding of a fault that no size would mend. It may name no pool. */
const fault = report => report.findings.find(finding => finding.severity === 'critical' && BROKEN.includes(finding.code));

/** The pools to resize, split by urgency. Advice for a service with a broken pool is neither. */
function resizes(report) {
  const isNeeded = pool => (pool.recommended_size > pool.size
    ? pool.size < (pool.advice?.low ?? Infinity)
    : report.findings.some(finding =>
      finding.pool === pool.pool && finding.severity !== 'info' && HARMFULLY_LARGE.includes(finding.code)));
  const all = fault(report) != null ? []
    : report.pools.filter(pool => pool.recommended_size != null && pool.recommended_size !== pool.size);
  return {needed: all.filter(isNeeded), optional: all.filter(pool => !isNeeded(pool))};
}

const needsReplicas = report => fault(report) == null && report.recommended_replicas > report.replicas;

function copyButton(code, key) {
  const button = h('button', {type: 'button', 'data-key': key, 'aria-live': 'polite'}, 'Copy');
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = 'Copied';
    } catch {
      // There is no clipboard API over plain HTTP.
      getSelection().selectAllChildren(code);
      button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
    }
  });
  return button;
}

function resizeItem(pool, hypothetical) {
  const {advice} = pool;
  const code = advice?.setting && h('code', advice.setting.split('.').map((part, index) => [index > 0 && ['.', h('wbr')], part]));
  const gain = advice?.predicted_gain_ratio;
  return h('li',
    h('div.head', h('h3', named(pool.pool), `: ${number(pool.size) ?? 'unbounded'} → ${number(pool.recommended_size)}`),
      advice?.trial && h('span.tag.warning', 'Trial'),
      advice && !hypothetical && (advice.safe_to_apply ? !advice.trial && h('span.tag.ok', 'Safe to apply') : h('span.tag.critical', 'Not safe to apply'))),
    advice && h('p', advice.reason),
    advice?.trial && h('p', 'The gain is not assured. Watch throughput and latency, and undo the change if they do not improve.'),
    code && h('div.setting', code, copyButton(code, `copy ${pool.pool}`)),
    advice && facts([
      ['Good enough', advice.low === advice.high ? number(advice.low) : `${number(advice.low)} to ${number(advice.high)}`],
      ['Bound by', words(advice.bound_by)],
      ['Why smaller', advice.benefit && words(advice.benefit)],
      [advice.trial ? 'Capacity, if the trial works' : 'Capacity with all advice', Math.abs(gain) >= 0.005 && `${gain > 0 ? '+' : '−'}${percent(Math.abs(gain))}`]]));
}

/** More replicas meet the same doubt as more slots: the limit may lie beneath the pool. */
function replicasItem(report, isAlternative) {
  const trial = needsReplicas(report) && report.pools.some(pool => pool.advice?.trial);
  return h('li',
    h('div.head', h('h3', `${isAlternative ? 'Or replicas' : 'Replicas'}: ${number(report.replicas)} → ${number(report.recommended_replicas)}`),
      trial && h('span.tag.warning', 'Trial')),
    h('p', `Enough for the peak with headroom, if no pool is resized${trial ? ' and the limit does not lie beneath the pools' : ''}.`));
}

function changeLists(report, hypothetical) {
  const {needed, optional} = resizes(report);
  const now = present([
    needed.map(pool => resizeItem(pool, hypothetical)),
    needsReplicas(report) && replicasItem(report, needed.length > 0),
    (report.speed_ups ?? []).map(speedUp =>
      h('li', h('h3', layerName(speedUp.layer), `: make it ${number(speedUp.factor)} times as fast`)))]);
  const later = present([
    optional.map(pool => resizeItem(pool, hypothetical)),
    fault(report) == null && report.recommended_replicas < report.replicas && replicasItem(report, optional.length > 0)]);
  return [
    now.length > 0 && h('ul.items', now),
    later.length > 0 && h('details', h('summary', {'data-key': 'optional'}, count(later.length, 'optional change')), h('ul.items', later))];
}

function changesCard(report) {
  const [now, later] = changeLists(report, false);
  const broken = fault(report);
  if (broken == null && !now && report.pools.every(pool => pool.recommended_size == null)) return null;
  const calm = report.state === 'ok' && report.findings.every(finding => finding.severity === 'info');
  const nothing = broken != null ? ['No size will help until ', broken.pool != null ? named(broken.pool) : 'the service', ' serves its callers again. See the findings.']
    : calm ? 'Nothing is needed at this load.' : 'No resizing is called for now. See the findings.';
  return card('changes', 'What to change', now || h('p', nothing), later);
}
