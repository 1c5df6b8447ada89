// Every element is made here. Strings become text nodes and are never parsed as markup.

/** h('a.quiet', {href: '?'}, 'text', child). Absent children and attributes are left out. */
function h(selector, ...parts) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  if (parts[0]?.constructor === Object) {
    for (const [name, value] of Object.entries(parts.shift())) {
      if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
      else if (name === 'style') Object.assign(element.style, value);
      else if (value != null) element.setAttribute(name, value);
    }
  }
  element.append(...present(parts));
  return element;
}

function svg(tag, attributes, ...parts) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => value != null && element.setAttribute(name, value));
  element.append(...present(parts));
  return element;
}

function present(parts) {
  return parts.flat(Infinity).filter(part => part != null && part !== false && part !== '');
}

/** Replaces the children. An element with the same data-key as before keeps its focus, stays open, and stays scrolled. */
function fill(parent, ...parts) {
  const focused = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  const opened = [...parent.querySelectorAll('[open] > summary')].map(summary => summary.dataset.key);
  const scrolled = new Map([...parent.querySelectorAll('[data-key]')].map(element => [element.dataset.key, element.scrollLeft]));
  parent.replaceChildren(...present(parts));
  const keyed = [...parent.querySelectorAll('[data-key]')];
  keyed.filter(element => opened.includes(element.dataset.key)).forEach(summary => { summary.parentElement.open = true; });
  keyed.filter(element => scrolled.get(element.dataset.key) > 0).forEach(element => { element.scrollLeft = scrolled.get(element.dataset.key); });
  keyed.find(element => element.dataset.key === focused)?.focus({preventScroll: true});
}

/** A user's name, isolated so that right-to-left text cannot reorder what surrounds it. */
const named = text => h('bdi', text);

function card(id, title, ...parts) {
  return h('section.card', {id}, h('h2', title), parts);
}

/** A list of [label, value] pairs. Those with no value are left out. */
function facts(pairs) {
  const known = pairs.filter(([, value]) => value != null && value !== false);
  return known.length > 0
    && h('dl.facts', known.map(([label, value]) => h('div', h('dt', label), h('dd', value))));
}

function meter(share, tone) {
  const width = `${Math.min(100, Math.max(0, share * 100))}%`;
  return h(`span.meter.${tone}`, {'aria-hidden': 'true'}, h('span', {style: {width}}));
}

/** Browsers may refuse storage, and the page must work without it. */
function stored(area, key, value) {
  try {
    if (value !== undefined) window[area].setItem(key, value);
    return window[area].getItem(key);
  } catch {
    return null;
  }
}
