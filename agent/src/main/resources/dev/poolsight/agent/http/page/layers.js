// The pools as boxes within boxes, and where a request's time goes.

function layersCard(report, hypothetical) {
  if (report.pools.length === 0) return null;
  const drawn = new Set();

  function marks(isLayer) {
    return [
      report.limit && isLayer(report.limit) && h('span.tag.limit', 'Limit'),
      report.bottleneck && isLayer(report.bottleneck) && h('span.tag.bottleneck', 'Bottleneck')];
  }

  function box(title, kind, [limit, bottleneck], busy, pairs, inner) {
    return h(`li.layer.${limit ? 'is-limit' : ''}`,
      h('div.head', h('h3', title), h('span.quiet', kind), limit, bottleneck),
      busy != null && h('div.busy', meter(busy, 'plain'), h('span', `${percent(busy)} busy`)),
      facts(pairs),
      inner?.length > 0 && h('ul.layers', inner));
  }

  function downstreamBox(pool) {
    const found = marks(layer => layer.kind === 'downstream' && layer.pool === pool.pool);
    const fitted = report.downstream?.pool === pool.pool ? report.downstream : null;
    return (fitted || found.some(Boolean)) && box('Downstream', 'not measured; inferred', found, null, [
      ['Works on at once', number(fitted?.servers)],
      ['Own time', duration(fitted?.service_time_seconds)],
      ['Capacity', rate(fitted?.capacity_per_second)],
      ['Elasticity', fitted?.elasticity.toFixed(2)]]);
  }

  function poolBox(pool) {
    if (drawn.has(pool)) return null;
    drawn.add(pool);
    const {observed, predicted} = pool;
    return box(named(pool.pool), pool.kind,
      marks(layer => layer.pool === pool.pool && layer.kind !== 'downstream'),
      hypothetical ? predicted?.utilisation : observed.utilisation ?? predicted?.utilisation, [
        ['Size', number(pool.size) ?? 'unbounded or unknown'],
        ['Queue', pool.stable === false && h('span.bad', 'growing')],
        ['Waiting', !hypothetical && number(observed.waiting)],
        ['Mean wait', duration(hypothetical ? predicted?.wait_seconds : observed.wait_seconds)],
        ['Own time', duration(pool.service_time_seconds)],
        ['Visits', pool.parent != null && number(pool.visits)],
        ['Elasticity', pool.elasticity?.toFixed(2)],
        ['Eff score', number(pool.eff_score)]],
      present([report.pools.filter(child => child.parent === pool.pool).map(poolBox), downstreamBox(pool)]));
  }

  const cpuMarks = marks(layer => layer.kind === 'cpu');
  const roots = report.pools.filter(pool => pool.parent == null).map(poolBox);
  // A pool whose parent sent nothing is still drawn.
  const orphans = report.pools.map(poolBox);
  const cpu = (report.cpu || cpuMarks.some(Boolean)) && box('CPU', 'shared by the pools', cpuMarks, report.cpu?.utilisation, [
    ['Cores', number(report.cpu?.cores)],
    ['Per request', duration(report.cpu?.seconds_per_request)],
    ['Throttled', percent(report.cpu?.throttled_ratio)],
    ['Elasticity', report.cpu?.elasticity.toFixed(2)]]);
  return card('layers', 'Pools of one replica', h('ul.layers', roots, orphans, cpu),
    h('p.quiet.note', 'A request keeps its slot in each outer pool while it works in an inner one.'));
}

/** The pools that a request passes through: the tree that holds the most of its time. */
function requestPools(report) {
  return report.pools.filter(pool => pool.predicted?.seconds_per_request != null);
}

function timeCard(report) {
  const visitsPerRequest = pool =>
    (pool.service_time_seconds > 0 ? pool.predicted.seconds_per_request / pool.service_time_seconds : pool.visits ?? 1);
  const parts = requestPools(report).flatMap(pool => [
    pool.stable === false
      ? {label: ['Waiting for ', named(pool.pool)], tone: 'at_risk', seconds: null}
      : {label: ['Waiting for ', named(pool.pool)], tone: 'at_risk', seconds: (pool.predicted.wait_seconds ?? 0) * visitsPerRequest(pool)},
    {label: ['Working in ', named(pool.pool)], tone: 'plain', seconds: pool.predicted.seconds_per_request}]);
  const total = parts.reduce((sum, part) => sum + (part.seconds ?? 0), 0);
  if (!(total > 0)) return null;
  const growing = parts.some(part => part.seconds == null);
  return card('time', 'Where a request’s time goes',
    h('ul.times', parts.filter(part => part.seconds == null || part.seconds >= total / 200).map(part => h('li',
      h('span', part.label),
      part.seconds == null
        ? [h('b.bad', 'keeps growing'), meter(1, 'saturated')]
        : [h('span', h('b', duration(part.seconds)), !growing && h('span.quiet', ` ${percent(part.seconds / total)}`)),
          meter(part.seconds / total, part.tone)]))),
    h('p.quiet.note', 'Means, as the model has them at this load.'));
}
