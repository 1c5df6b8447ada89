// What if, across the fleet: changes in other services, and what a load needs of them.

const ELSEWHERE_KEY = /^(set|replicas)_in\[(.+)\]$/s;
// As many as the API takes in one question.
const MAX_CHANGES_ASKED = 64;

/** The changes in other services that the URL asks about, one row for each. */
function changesElsewhere(parameters) {
  return [...parameters].flatMap(([key, value]) => {
    const [, what, service] = key.match(ELSEWHERE_KEY) ?? [];
    if (what == null) return [];
    const split = value.lastIndexOf('=');
    return [what === 'set' ? {service, pool: value.slice(0, split), size: value.slice(split + 1)} : {service, replicas: value}];
  });
}

/** A row of fields for each of those changes, and a spare one that starts at the limit. */
function elsewhereFields(app, report, field, whole) {
  const element = h('div.elsewhere');
  const callees = [...new Set(present((report.calls ?? []).map(call => call.service)))];
  const text = {type: 'text', autocomplete: 'off'};
  let rows = [];

  function show(changes) {
    const {service, pool} = report.limit?.service != null ? report.limit : {};
    const spare = changes.length === 0 ? {service, pool} : {};
    rows = [...changes, spare].map((change, index) => ({
      service: field('Called service', `service ${index}`, change.service, {...text, list: 'callees'}),
      pool: field('Its pool', `pool ${index}`, change.pool, text),
      size: field('Size', `size in ${index}`, change.size, whole),
      replicas: field('Its replicas', `replicas in ${index}`, change.replicas, whole),
    }));
    fill(element, (callees.length > 0 || changes.length > 0) && [
      rows.map(row => h('div.fields', Object.values(row).map(({label}) => label))),
      h('datalist', {id: 'callees'}, callees.map(value => h('option', {value})))]);
  }

  /** The parameters for the URL. Those that are no longer asked for are empty. */
  function read() {
    const asked = new Map([...app.parameters.keys()].filter(key => ELSEWHERE_KEY.test(key)).map(key => [key, []]));
    const add = (key, value) => asked.set(key, [...asked.get(key) ?? [], value]);
    for (const {service, pool, size, replicas} of rows) {
      const name = service.input.value.trim() || report.service;
      if (size.input.value !== '') add(`set_in[${name}]`, `${pool.input.value.trim()}=${size.input.valueAsNumber}`);
      if (replicas.input.value !== '') add(`replicas_in[${name}]`, String(replicas.input.valueAsNumber));
    }
    return Object.fromEntries(asked);
  }

  /** Adds changes to those in the URL, in place of any of the same things. */
  function add(changes) {
    const replaced = old => changes.some(change => change.service === old.service && change.pool === old.pool);
    show([...changesElsewhere(app.parameters).filter(old => !replaced(old)), ...changes]);
  }

  show(changesElsewhere(app.parameters));
  return {element, read, add, show};
}

/** The changes of a plan that a question can hold: a database's cores, for one, it cannot. */
function askable(plan) {
  return plan.changes.filter(({layer}) => layer.service != null && layer.kind !== 'downstream')
    .map(({layer: {service, pool}, to}) => (pool == null ? {service, replicas: to} : {service, pool, size: to}));
}

function planCard(plan, form) {
  const link = ({layer: {service}, message}) => (service == null || service === plan.service ? message
    : h('a', {href: `?${new URLSearchParams({service})}`}, message));
  const changes = askable(plan);
  return card('plan', 'Down the calls',
    h('p.lead', plan.verdict),
    plan.limits.length > 0 && [h('h3', 'What runs out, in order'),
      h('ol', {id: 'plan-limits'}, plan.limits.map(limit => h('li', `At ${rate(limit.at_per_second)}: `, link(limit)))),
      plan.more_limits != null && h('p.quiet', `And ${number(plan.more_limits)} more.`)],
    plan.changes.length > 0 && [h('h3', 'The fewest changes'),
      h('ul', {id: 'plan-changes'}, plan.changes.map(change => h('li', link(change))))],
    plan.caveats.map(caveat => h('p.quiet', caveat)),
    form && changes.length > 0 && changes.length <= MAX_CHANGES_ASKED
      && h('div.actions', h('button', {type: 'button', id: 'use-plan', onclick: () => form.tryChanges(changes)}, 'Try these changes')));
}
