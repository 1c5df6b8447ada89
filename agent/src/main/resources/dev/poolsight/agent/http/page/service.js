// One service: the verdict, what to change, why, and the model behind it.

function serviceScreen(app, name) {
  const summary = h('div');
  const neighbours = h('div');
  const timeline = h('div');
  const actions = h('div.columns');
  const asking = h('div');
  const outcome = h('div');
  const charts = h('div.columns');
  const model = h('div.columns');
  const state = h('span');
  const age = h('p.quiet');
  let form = null;
  let formFor = null;

  function showForm(current, answer, refusal) {
    const wanted = !app.saved && current.saturation_throughput_per_second != null
      ? JSON.stringify([current.pools.map(pool => pool.pool), endpointNames(current)]) : null;
    if (wanted !== formFor) {
      formFor = wanted;
      form = wanted && whatIfForm(app, current);
      fill(asking, form?.element);
    }
    form?.show(current, answer, refusal);
  }

  function show({current, what_if: answer, plan, curves, map, refusal, headroom_in_doubt: inDoubt}) {
    const report = answer ?? current;
    const load = plan?.load_per_second ?? app.askedLoad();
    const stale = current.state === 'stale';
    fill(state, badge(current.state));
    fill(age, `${count(current.replicas, 'replica')} · data up to ${moment(current.observed_at_epoch_seconds)}`);
    fill(summary, verdictCard(current, inDoubt));
    fill(neighbours, mapCard(app, map, current));
    clearCharts();
    drawTimeline(timeline, curves.series, current);
    fill(actions, changesCard(current), findingsCard(current));
    showForm(current, answer, refusal);
    fill(outcome, plan && planCard(plan, form), answer && outcomeCard(app, current, answer, load, inDoubt));
    const marks = present([
      current.load && {load: current.load.demand_per_second, label: stale || app.saved ? 'Last load' : 'Now'},
      answer && load != null && {load, label: 'What if'}]);
    const reshaped = answer && (changesElsewhere(app.parameters).length > 0
      || answer.replicas !== current.replicas || isRemixed(current, answer)
      || answer.pools.some((pool, index) => pool.size !== current.pools[index]?.size));
    // What the model says of a healthy service would contradict what is being seen.
    const modelled = !inDoubt || answer != null;
    drawCharts(charts, modelled ? curves : null, marks, reshaped);
    const side = modelled ? present([timeCard(report), mixCard(report), trustCard(report)]) : [];
    fill(model, layersCard(modelled ? report : {...report, limit: null, bottleneck: null}, answer != null), side.length > 0 && h('div', side));
  }

  return {
    title: name,
    element: h('div', h('a.back', {href: app.fleetLink}, '← All services'),
      h('div.title', h('h1', {tabindex: -1}, named(name)), state), age,
      summary, neighbours, timeline, actions, asking, outcome, charts, model),
    show,
  };
}

function tiles(report, inDoubt) {
  const tile = (label, value, note) => value != null && h('div', h('dt', label), h('dd', h('b', value), h('p.quiet', note)));
  const {load, saturation_throughput_per_second: capacity} = report;
  const demand = load && `${load.demand_is_lower_bound ? '≥ ' : ''}${rate(load.demand_per_second)}`;
  const shown = present(inDoubt ? [
    // Arrivals are counted as they finish, so in a hang they read 0.
    tile('Load', load?.demand_per_second > 0 ? demand : 'Not known'),
    tile('Completing', rate(report.throughput_per_second)),
    tile('Headroom', 'In doubt', 'while this lasts'),
  ] : [
    load
      ? tile('Load', demand, load.utilisation != null && `${shareOfCapacity(load.demand_per_second, load.utilisation, capacity)} of saturation`)
      : tile('Throughput', rate(report.throughput_per_second)),
    capacity && (isWide(capacity) ? tile('Saturates at', rateRange(capacity), '90% interval; too wide for one figure')
      : tile('Saturates at', rate(capacity.estimate), `${number(capacity.low)} to ${number(capacity.high)}, 90% interval`)),
    report.state !== 'stale' && load?.utilisation < 1 && load.seconds_until_saturation > 0 && !isWide(capacity)
      && tile('Saturates in', duration(Math.ceil(load.seconds_until_saturation)), 'if load keeps rising'),
    tile('Limit', layerName(report.limit), 'runs out first'),
    tile('Bottleneck', layerName(report.bottleneck), 'best to make faster')]);
  return shown.length > 0 && h('dl.tiles', shown);
}

function verdictCard(report, inDoubt) {
  const hints = {
    stale: 'The figures below are the last known and may no longer hold. Check that the service is running and that its metrics still reach the agent.',
    learning: 'Until there is an estimate, only what has been measured is shown.',
  };
  return h(`section.card.verdict.${report.state}`, {id: 'verdict'},
    h('p.lead', report.verdict),
    report.reason && !report.verdict.toLowerCase().includes(report.reason.toLowerCase()) && h('p', sentence(report.reason)),
    hints[report.state] && h('p.quiet', hints[report.state]),
    tiles(report, inDoubt));
}

function outcomeCard(app, current, answer, load, inDoubt) {
  const before = current.saturation_throughput_per_second?.estimate;
  const after = answer.saturation_throughput_per_second?.estimate;
  const change = before > 0 && after != null && after / before - 1;
  return [h(`section.card.verdict.hypothetical.${answer.state}`, {id: 'outcome'},
    h('div.title', h('h2', 'Predicted with ', questionAsked(app, current, answer, load)), badge(answer.state)),
    h('p.lead', answer.verdict),
    inDoubt && h('p.bad', 'The service is in trouble now, and these figures may hold only once that has passed.'),
    tiles(answer, false),
    facts([
      ['Would complete', rate(answer.predicted_throughput_per_second)],
      ['Mean latency', duration(answer.load?.predicted_latency_seconds)],
      ['Saturation throughput', Math.abs(change) >= 0.005 && `${percent(Math.abs(change))} ${change > 0 ? 'higher' : 'lower'} than now`]]),
    changeLists(answer, true),
    h('p.quiet.note', 'The charts and pools below show this prediction.'))];
}

function findingsCard(report) {
  const findings = bySeverity(report.findings);
  return findings.length > 0 && card('findings', 'Findings', h('ul.items', findings.map(finding => h('li',
    h('div.head', h('h3', capitalised(words(finding.code))), finding.pool != null && h('span.quiet', named(finding.pool)),
      h(`span.tag.${finding.severity}`, capitalised(finding.severity))),
    h('p', finding.message),
    facts(Object.entries(finding.evidence).map(evidence))))));
}

function trustCard({trust, replica_spread: spread, reliability, saturation_throughput_per_second: capacity}) {
  const list = facts([
    ['Confidence', percent(trust?.confidence)],
    ['Highest load fitted', trust && !isWide(capacity) && `${percent(trust.highest_load_ratio)} of saturation`],
    ['Fitted since', moment(trust?.fitted_since_epoch_seconds)],
    ['Error in latency', percent(trust?.latency_error_ratio)],
    ['Error in wait', percent(trust?.wait_error_ratio)],
    ['Capacity against before the last change', percent(trust?.capacity_change_ratio)],
    ['First replica to saturate', spread?.gini >= 0.01 && named(spread.first_to_saturate)],
    ['Inequality of replicas (Gini)', spread?.gini.toFixed(2)],
    ['Capacity with pauses and restarts', !isWide(capacity) && rate(reliability?.capacity_with_outages_per_second)],
    ['Capacity with one replica lost', !isWide(capacity) && rate(reliability?.capacity_with_one_replica_lost_per_second)]]);
  return list && card('trust', 'How far to trust this', list);
}
