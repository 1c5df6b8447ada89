// One service's neighbourhood. Dagre places the boxes and routes the arrows.

const NODE = {width: 184, height: 74};
// Under this, three boxes do not fit side by side, so calls run downwards.
const NARROW_PIXELS = 860;
const EDGE_LABEL = {width: 64, height: 34, labelpos: 'c'};

function mapCard(app, map, report) {
  if (map == null) return null;
  const layout = new dagre.graphlib.Graph({multigraph: true})
    .setGraph({rankdir: innerWidth < NARROW_PIXELS ? 'TB' : 'LR', nodesep: 14, edgesep: 8, ranksep: 56, marginx: 4, marginy: 4});
  // Indexes are the keys, so that no name can be taken for a property of an object.
  map.nodes.forEach((node, index) => layout.setNode(index, {...NODE}));
  map.edges.forEach((edge, index) => layout.setEdge(edge.from, edge.to, {...EDGE_LABEL}, `${index}`));
  dagre.layout(layout);
  const {width, height} = layout.graph();
  const routes = map.edges.map((edge, index) => layout.edge(edge.from, edge.to, `${index}`));
  const leftOut = present([
    map.callers_left_out > 0 && count(map.callers_left_out, 'calmer caller'),
    map.callees_left_out > 0 && count(map.callees_left_out, 'lesser target')]);

  return card('map', 'Callers and calls',
    h('div.map-frame', {tabindex: 0, role: 'group', 'aria-label': 'Map', 'data-key': 'map'},
      h(`div.map.${limitTone(report)}`, {style: {width: `${width}px`, height: `${height}px`}},
        svg('svg', {width, height, 'aria-hidden': 'true'}, map.edges.map((edge, index) => arrow(edge, routes[index].points))),
        map.nodes.map((node, index) => mapNode(app, node, index === 0, layout.node(index))),
        map.edges.map((edge, index) => edgeLabel(edge, map.nodes, routes[index])))),
    h('p.quiet.note',
      'Bars show a service’s load over its saturation throughput, and the busy share of a database’s cores. ',
      map.edges.some(edge => edge.on_path) && 'Thick arrows lead to the limit, or to the origin of the trouble. ',
      leftOut.length > 0 && `Not drawn: ${leftOut.join(' and ')}.`),
    mapFigures(report));
}

const boxAt = ({x, y, width, height}) =>
  ({left: `${x - width / 2}px`, top: `${y - height / 2}px`, width: `${width}px`, height: `${height}px`});

function mapNode(app, node, isSelf, place) {
  const marked = node.limit || node.origin;
  const linked = node.state != null && !isSelf && app.canOpen(node.name);
  const tone = node.state ?? (node.utilisation >= 0.98 ? 'saturated' : 'plain');
  return h(`div.map-node.is-${node.kind}.${isSelf ? 'is-self' : ''}.${marked ? 'is-marked' : ''}`, {style: boxAt(place)},
    h(linked ? 'a.name' : 'b.name',
      {href: linked ? `?${new URLSearchParams({service: node.name})}` : null, title: node.name, 'data-key': `map ${node.kind} ${node.name}`},
      named(node.name)),
    h('div.marks',
      node.state ? h(`span.tag.${node.state}`, capitalised(words(node.state)))
        : h('span.quiet', {service: 'no report', database: 'database', target: 'not measured'}[node.kind]),
      marked && h('span.tag', node.origin ? 'Origin' : 'Limit')),
    node.utilisation != null && h('div.busy', meter(node.utilisation, tone),
      h('span', node.utilisation_is_bound && '≤ ', percent(node.utilisation))));
}

function arrow(edge, points) {
  const [before, tip] = points.slice(-2);
  const degrees = Math.atan2(tip.y - before.y, tip.x - before.x) * 180 / Math.PI;
  return svg('g', {class: edge.on_path ? 'on-path' : null},
    svg('polyline', {points: points.map(({x, y}) => `${x},${y}`).join(' ')}),
    svg('polygon', {points: '1,0 -9,-5 -9,5', transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})`}));
}

function edgeLabel(edge, nodes, route) {
  return h('div.map-label', {style: boxAt(route)},
    h('span.unseen', named(nodes[edge.from].name), ' calls ', named(nodes[edge.to].name), edge.on_path && ', on the marked path', ': '),
    present([rate(edge.per_second), duration(edge.seconds)]).map(figure => h('span', figure)));
}

const UNMATCHED = {
  ambiguous: 'several services fit', rate_mismatch: 'the rates disagree', forbidden: 'the config forbids a match', none: 'no service is known there'};

/** Every call and database, also those that the map has no room for. */
function mapFigures({calls = [], databases = []}) {
  return calls.length + databases.length > 0 && h('details', h('summary', {'data-key': 'map figures'}, 'Figures for all that it calls'),
    h('ul.items', calls.map(callItem), databases.map(databaseItem)));
}

const couldBe = ({candidates}) => ['Could be', candidates?.map((name, index) => [index > 0 && ', ', named(name)])];

function callItem(call) {
  return h('li',
    h('div.head', h('h3', named(call.target)),
      h('span.quiet', call.service != null ? ['answered by ', named(call.service)] : UNMATCHED[call.match])),
    facts([
      ['Calls', rate(call.per_second)],
      ['For each request', number(call.per_request)],
      ['Each takes', duration(call.seconds)],
      ['Share of a request’s time', percent(call.time_ratio)],
      ['Allows requests here', rate(call.allows_per_second)],
      couldBe(call)]));
}

function databaseItem(link) {
  return h('li',
    h('div.head', h('h3', link.database == null ? 'Several databases fit' : named(link.database)), h('span.quiet', 'behind ', named(link.pool))),
    facts([
      ['Borrows', rate(link.per_second)],
      ['Processor time for each', duration(link.cpu_seconds_per_borrow)],
      ['Cores', number(link.cores)],
      ['Busy', percent(link.utilisation)],
      ['Open connections', number(link.connections)],
      ['Most connections', number(link.max_connections)],
      couldBe(link)]));
}
