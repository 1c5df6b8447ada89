// The list of services. The agent has already ordered it by risk.

const STATES = ['saturated', 'at_risk', 'stale', 'ok', 'learning'];
const ROWS_AT_A_TIME = 100;

function fleetScreen(app) {
  let services = [];
  let shown = ROWS_AT_A_TIME;
  let state = app.parameters.get('state');

  const search = h('input', {
    id: 'search', type: 'search', value: app.parameters.get('q'), autocomplete: 'off',
    placeholder: 'Search by service, limit or finding', 'aria-label': 'Search services',
    'aria-keyshortcuts': '/', oninput: filterChanged,
    onkeydown: event => event.key === 'Enter' && list.querySelector('a')?.click(),
  });
  const chips = h('div.chips', {role: 'group', 'aria-label': 'Filter by state'});
  const list = h('div');
  const tally = h('p.quiet', {id: 'tally', role: 'status'});
  const tools = h('div.tools', {hidden: ''}, search, chips);

  function filterChanged() {
    shown = ROWS_AT_A_TIME;
    app.remember({q: search.value, state});
    draw();
  }

  function matches(row) {
    const text = [row.service, row.limit?.pool, row.limit?.kind, row.limit?.path?.at(-1), row.origin?.path?.at(-1), row.finding_code].join(' ').toLowerCase();
    return (!state || row.state === state)
      && search.value.toLowerCase().split(/\s+/).every(word => text.includes(word));
  }

  function chip(value, label, total) {
    return h(`button.chip.${value ?? ''}`, {
      type: 'button', 'data-key': label, 'aria-pressed': state === value,
      onclick: () => { state = value; filterChanged(); },
    }, label, ' ', h('b', number(total)));
  }

  function showMore() {
    const firstNew = shown;
    shown += ROWS_AT_A_TIME;
    draw();
    list.querySelectorAll('tbody a')[firstNew].focus();
  }

  function draw() {
    tools.hidden = services.length === 0;
    if (services.length === 0) {
      fill(list, noServices(app.saved));
      fill(tally);
      return;
    }
    fill(chips, chip(null, 'All', services.length), STATES.map(value => {
      const total = services.filter(row => row.state === value).length;
      return (total > 0 || state === value) && chip(value, capitalised(words(value)), total);
    }));
    const found = services.filter(matches);
    fill(list,
      found.length === 0
        ? h('div.card.empty', h('h2', 'No service matches'), h('p', 'Shorten the search, or choose All.'))
        : fleetTable(found.slice(0, shown)),
      found.length > shown && h('button.more', {type: 'button', 'data-key': 'more', onclick: showMore}, 'Show more'));
    fill(tally, `Showing ${number(Math.min(shown, found.length))} of ${count(found.length, 'service')}, most urgent first.`);
  }

  return {
    title: 'Services',
    element: h('div', h('h1', {tabindex: -1}, 'Services'), tools, list, tally),
    show(fleet) {
      services = fleet.services;
      draw();
    },
  };
}

function fleetTable(rows) {
  const heads = ['Service', 'State', 'Load', 'Saturates at', 'Limit'];
  return h('table.fleet', h('thead', h('tr', heads.map(text => h('th', {scope: 'col'}, text)))),
    h('tbody', rows.map(fleetRow)));
}

function fleetRow(row) {
  const cell = (label, value) =>
    h(value ? 'td' : 'td.unknown', {'data-label': label}, value || h('span.quiet', {title: 'Not known'}, '–'));
  const capacity = !row.headroom_in_doubt && row.saturation_throughput_per_second;
  const urgent = row.state !== 'stale' && ['critical', 'warning'].includes(row.finding_severity);
  return h(`tr.is-${row.state}`,
    h('th', {scope: 'row'},
      h('a', {href: `?${new URLSearchParams({service: row.service})}`, 'data-key': `go ${row.service}`}, named(row.service)),
      urgent && h(`span.tag.${row.finding_severity}`, words(row.finding_code)),
      (row.state !== 'ok' || urgent) && h('p.quiet', row.verdict)),
    h('td.state', badge(row.state)),
    cell('Load', row.utilisation != null && !row.headroom_in_doubt
      ? [h('b', shareOfCapacity(row.demand_per_second, row.utilisation, capacity)), ' ', h('span.quiet', rate(row.demand_per_second)),
        !isWide(capacity) && meter(row.utilisation, row.state)]
      : rate(row.demand_per_second)),
    cell('Saturates at', capacity && (isWide(capacity) ? h('b', rateRange(capacity))
      : [h('b', rate(capacity.estimate)), h('p.quiet', `${number(capacity.low)} to ${number(capacity.high)}`)])),
    cell('Limit', !row.headroom_in_doubt && layerName(row.limit)));
}

function noServices(saved) {
  return h('div.card.empty', h('h2', 'No services yet'), saved
    ? h('p', 'The analysed data held no pool that Poolsight knows. ', h('code', 'poolsight doctor'), ' says what is missing.')
    : [h('p', 'A service appears here as soon as its pool metrics arrive, and has an estimate after about two minutes of traffic.'),
      h('ol',
        h('li', 'Check that your services’ metrics reach a topic named in ', h('code', '--topics'), '.'),
        h('li', 'Look in ', h('a', {href: 'metrics'}, 'the agent’s metrics'), ': ', h('code', 'poolsight_agent_records_total'),
          ' counts what arrives, and ', h('code', 'poolsight_agent_dropped_total'), ' what could not be used.'),
        h('li', 'Run ', h('code', 'poolsight doctor'), ' on one service’s metrics URL. It names any setting that is missing.'))]);
}
