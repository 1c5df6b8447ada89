// Who uses the limit: each endpoint's share of the requests, and of the time there.

/** In a steady order, and none if there is nothing to mix. */
function endpointNames({mix}) {
  return mix?.endpoints.length > 1 ? mix.endpoints.map(each => each.endpoint).sort() : [];
}

function shareOf({mix}, name) {
  return mix?.endpoints.find(each => each.endpoint === name)?.request_ratio;
}

function isRemixed(current, answer) {
  return endpointNames(current).some(name => shareOf(current, name) !== shareOf(answer, name));
}

function mixCard({mix}) {
  return mix?.endpoints.length > 1 && card('mix', 'Who uses the limit', h('p', mix.summary),
    facts(mix.endpoints.map(each => [named(each.endpoint),
      `${percent(each.request_ratio)} of requests, ${percent(each.limit_ratio)} of the limit`])));
}
