// The pools as boxes within boxes, and where a request's time goes.

const TASKS = {awaited: 'awaited', parallel: 'in parallel', asynchronous: 'asynchronous', fire_and_forget: 'not awaited', background: 'background'};

// Every service has a limit. It looks alarming only when it is near.
const limitTone = report => (['saturated', 'at_risk'].includes(report.state) ? report.state : 'plain');

function layersCard(report, hypothetical) {
  if (report.pools.length === 0) return null;
  const drawn = new Set();
  const tone = limitTone(report);

  function marks(isLayer) {
    // A called service may have a pool of the same name.
    const isHere = layer => layer != null && layer.path == null && isLayer(layer);
    return [
      isHere(report.limit) && h(`span.tag.${tone}`, 'Limit'),
      isHere(report.bottleneck) && h('span.tag.bottleneck', 'Bottleneck')];
  }

  function box(title, kind, [limit, bottleneck], busy, pairs, inner) {
    return h(limit ? `li.layer.is-limit.${tone}` : 'li.layer',
      h('div.head', h('h3', title), h('span.quiet', kind), limit, bottleneck),
      busy != null && h('div.busy', meter(busy, busy >= 0.98 ? 'saturated' : 'plain'), h('span', `${percent(busy)} busy`)),
      facts(pairs),
      inner?.length > 0 && h('ul.layers', inner));
  }

  function downstreamBox(pool) {
    const found = marks(layer => layer.kind === 'downstream' && layer.pool === pool.pool);
    const fitted = report.downstream?.pool === pool.pool ? report.downstream : null;
    return (fitted || found.some(Boolean)) && box('Downstream', 'not measured; inferred', found, null, [
      ['Serves at once', number(fitted?.servers)],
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
        [pool.consumer ? 'Lag' : 'Waiting', !hypothetical && number(observed.waiting)],
        ['Drains in', pool.consumer?.drain_seconds > 0 && duration(pool.consumer.drain_seconds)],
        ['Partitions', number(pool.consumer?.partitions)],
        ['Partitions needed', number(pool.consumer?.needed_partitions)],
        ['Mean wait', duration(hypothetical ? predicted?.wait_seconds : observed.wait_seconds)],
        ['Own time', duration(pool.service_time_seconds)],
        ['Visits', pool.parent != null && number(pool.visits)],
        ['Tasks', TASKS[pool.link?.kind] && h('span', {title: pool.link.summary}, TASKS[pool.link.kind], !pool.link.decided && ' (undecided)')],
        ['Also borrowed by', pool.link?.kind === 'borrowed' && Object.keys(pool.link.held_ratios).filter(name => name !== pool.parent).join(', ')],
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
    h('p.quiet.note', 'A request keeps its slot in each outer pool while it waits for work in an inner one.'));
}

/** Pools in groups that one piece of work passes through. Those of requests come first. */
function trees(report) {
  const byName = new Map(report.pools.map(pool => [pool.pool, pool]));
  const rootOf = (pool, depth = 0) =>
    (byName.has(pool.parent) && depth < byName.size ? rootOf(byName.get(pool.parent), depth + 1) : pool);
  return [...new Set(report.pools.map(pool => rootOf(pool)))]
    .map(root => ({root, pools: report.pools.filter(pool => rootOf(pool) === root)}));
}

function timeParts(pools) {
  const visits = pool => {
    const parent = pools.find(other => other.pool === pool.parent);
    return parent ? (pool.visits ?? 1) * visits(parent) : 1;
  };
  // Tasks that overlap, or that nobody waits for, add less than their time to a request's.
  const felt = pool => {
    const parent = pools.find(other => other.pool === pool.parent);
    const ratio = pool.link?.kind === 'fire_and_forget' ? 0 : pool.link?.held_ratios[pool.parent] ?? 1;
    return ratio * (parent ? felt(parent) : 1);
  };
  return pools.filter(pool => pool.predicted?.seconds_per_request != null && felt(pool) > 0).flatMap(pool => {
    const {seconds_per_request: own, wait_seconds: wait} = pool.predicted;
    return [
      {label: ['Waiting for ', named(pool.pool)], tone: 'at_risk', seconds: (wait ?? 0) * visits(pool) * felt(pool), growing: wait == null && pool.stable === false},
      {label: ['Working in ', named(pool.pool)], tone: 'plain', seconds: own * felt(pool)}];
  });
}

const totalSeconds = parts => parts.reduce((sum, part) => sum + part.seconds, 0);

/** Calls as measured, cut down to the latency that is left for them: some are made side by side. */
function callParts(report, parts) {
  const calls = (report.calls ?? []).map(call => ({target: call.target, seconds: call.per_request * call.seconds})).filter(call => call.seconds > 0);
  const left = report.load?.predicted_latency_seconds - totalSeconds(parts);
  const scale = left < totalSeconds(calls) ? Math.max(0, left) / totalSeconds(calls) : 1;
  return calls.map(call => ({label: ['Calling ', named(call.target)], tone: 'plain', seconds: scale * call.seconds}));
}

/** The latency that the pools and calls do not account for is queueing at the layers that have no pool. */
function otherWaiting(report, parts) {
  const latency = report.load?.predicted_latency_seconds;
  const seconds = latency - totalSeconds(parts);
  const where = present([(report.downstream || report.calls || report.databases) && 'downstream', report.cpu && 'for the CPU']).join(' or ');
  return parts.length > 0 && seconds > 0.02 * latency ? [{label: `Waiting ${where || 'elsewhere'}`, tone: 'at_risk', seconds}] : [];
}

function timeList(parts) {
  const total = totalSeconds(parts);
  const shares = !parts.some(part => part.growing);
  return total > 0 && h('ul.times', parts.filter(part => part.growing || part.seconds >= total / 200).map(part => h('li',
    h('span', part.label),
    part.growing
      ? [h('b.bad', 'keeps growing'), meter(1, 'saturated')]
      : [h('span', h('b', duration(part.seconds)), shares && h('span.quiet', ` ${percent(part.seconds / total)}`)),
        meter(part.seconds / total, part.tone)])));
}

function timeCard(report) {
  const lists = trees(report).map(({root, pools}, index) => {
    const parts = timeParts(pools);
    if (index === 0) {
      parts.push(...callParts(report, parts));
      parts.push(...otherWaiting(report, parts));
    }
    return [root, timeList(parts)];
  }).filter(([, list]) => list);
  return lists.length > 0 && card('time', 'Where a request’s time goes',
    lists.map(([root, list]) => [lists.length > 1 && h('h3.quiet.note', 'Work that starts in ', named(root.pool)), list]),
    h('p.quiet.note', 'Means, as the model has them at this load.'));
}
