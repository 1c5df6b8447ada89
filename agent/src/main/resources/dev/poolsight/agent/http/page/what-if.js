// The what-if form. Its answers live in the URL, under the same names as in the API.

const QUESTION_KEYS = ['set', 'replicas', 'load', 'mix'];

function pairsIn(settings) {
  return new Map(settings.map(setting => {
    const split = setting.lastIndexOf('=');
    return [setting.slice(0, split), setting.slice(split + 1)];
  }));
}

/** The form is built once for each set of pools and endpoints, so that a refresh never eats what is being typed. */
function whatIfForm(app, report) {
  const field = (label, name, value, limits) => {
    const input = h('input', {type: 'number', name, value, 'data-key': `ask ${name}`, ...limits});
    return {input, label: h('label', h('span', label), input)};
  };
  const whole = {min: 1, max: 100000, step: 1, inputmode: 'numeric'};
  const sizes = pairsIn(app.parameters.getAll('set'));
  const shares = pairsIn(app.parameters.getAll('mix').flatMap(list => list.split(/(?<==[^=,]*),/)));
  const load = field('Load, per second', 'load', app.parameters.get('load'), {min: 0.001, step: 'any', inputmode: 'decimal'});
  const replicas = field('Replicas', 'replicas', app.parameters.get('replicas'), whole);
  const pools = new Map(report.pools.map(pool => [pool.pool,
    field(['Size of ', named(pool.pool)], `size ${pool.pool}`, sizes.get(pool.pool) ?? sizes.get(pool.kind), whole)]));
  const endpoints = new Map(endpointNames(report).map(name => [name,
    field(['Share of ', named(name), ', %'], `share ${name}`, shares.has(name) ? Number((100 * shares.get(name)).toFixed(6)) : null,
      {min: 0, max: 100, step: 'any', inputmode: 'decimal'})]));
  const elsewhere = elsewhereFields(app, report, field, whole);
  const error = h('p.bad', {id: 'what-if-error', role: 'alert'});
  const spoken = h('p.unseen', {role: 'status'});
  let latest = report;
  let justAsked = false;

  function ask() {
    const value = ({input}) => (input.value === '' ? null : String(input.valueAsNumber));
    app.remember({
      load: value(load),
      replicas: value(replicas),
      set: [...pools].filter(([, size]) => value(size)).map(([pool, size]) => `${pool}=${value(size)}`),
      mix: [...endpoints].filter(([, share]) => value(share)).map(([name, share]) => `${name}=${Number((value(share) / 100).toFixed(8))}`),
      ...elsewhere.read(),
    });
    elsewhere.add([]);
    justAsked = true;
    app.refresh();
  }

  /** The advised replicas are for today's sizes, so they are an alternative to resizing. */
  function useAdvice() {
    const resized = resizes(latest).needed;
    if (resized.length === 0) replicas.input.value = latest.recommended_replicas;
    resized.forEach(pool => { pools.get(pool.pool).input.value = pool.recommended_size; });
    ask();
  }

  function tryChanges(changes) {
    const own = changes.filter(change => change.service === report.service && (change.pool == null || pools.has(change.pool)));
    own.forEach(change => { (pools.get(change.pool) ?? replicas).input.value = change.size ?? change.replicas; });
    elsewhere.add(changes.filter(change => !own.includes(change)));
    ask();
  }

  function clear() {
    [load, replicas, ...pools.values(), ...endpoints.values()].forEach(({input}) => { input.value = ''; });
    elsewhere.show([]);
    ask();
  }

  const advise = h('button', {type: 'button', id: 'use-advice', onclick: useAdvice}, 'Try the advice');
  const form = h('form', {onsubmit: event => { event.preventDefault(); ask(); }},
    h('div.fields', load.label, replicas.label, [...pools.values()].map(size => size.label)),
    endpoints.size > 0 && h('div.fields', [...endpoints.values()].map(share => share.label)),
    elsewhere.element,
    h('div.actions', h('button.primary', 'Predict'), advise, h('button', {type: 'button', id: 'clear', onclick: clear}, 'Clear')),
    error, spoken);
  return {
    element: card('what-if', 'What if', form),
    clear,
    tryChanges,
    show(current, answer, refusal) {
      latest = answer ?? current;
      const now = value => (value == null ? '' : `now ${number(value)}`);
      load.input.placeholder = now(current.load?.demand_per_second);
      replicas.input.placeholder = now(current.replicas);
      current.pools.forEach(pool => { pools.get(pool.pool).input.placeholder = now(pool.size); });
      endpoints.forEach(({input}, name) => { input.placeholder = now(100 * shareOf(current, name)); });
      advise.hidden = resizes(latest).needed.length === 0 && !needsReplicas(latest);
      if (error.textContent !== (refusal ?? '')) fill(error, refusal);
      // A screen reader hears the answer once, not at every refresh.
      if (justAsked) fill(spoken, answer?.verdict);
      justAsked = false;
    },
  };
}

/** The question in words, from the report as it is and as it would be. */
function questionAsked(app, current, answer, load) {
  const before = new Map(current.pools.map(pool => [pool.pool, pool.size]));
  const parts = present([
    load != null && `a load of ${rate(load)}`,
    answer.replicas !== current.replicas && count(answer.replicas, 'replica'),
    isRemixed(current, answer) && 'another mix'])
    .concat(answer.pools.filter(pool => pool.size !== before.get(pool.pool))
      .map(pool => h('span', named(pool.pool), ` at ${number(pool.size)}`)))
    .concat(changesElsewhere(app.parameters).map(({service, pool, size, replicas}) => (pool == null
      ? h('span', `${count(Number(replicas), 'replica')} of `, named(service))
      : h('span', named(pool), ' in ', named(service), ` at ${number(Number(size))}`))));
  // A saved page holds the answers to a question about other services, but not the question.
  const otherwise = app.saved ? 'the changes that were asked about' : 'no change';
  return parts.length === 0 ? otherwise : parts.map((part, index) => [index > 0 && ', ', part]);
}
