// Chooses the screen from the URL, and feeds it from the agent or from the data saved in the page.

const REFRESH_MILLIS = 10000;
const saved = JSON.parse(document.getElementById('data').textContent);
const view = document.getElementById('view');
const trouble = document.getElementById('trouble');
let screen = null;
let lastData = null;
let lastContact = null;
let turn = 0;
let timer = null;
let token = stored('sessionStorage', 'poolsight-token');

const app = {
  saved: saved != null,
  parameters: new URLSearchParams(location.search),
  fleetLink: '?',
  refresh,
  canOpen: name => saved == null || saved.views.some(view => view.current.service === name),
  askedLoad: () => (saved ? saved.question.load_per_second : Number(app.parameters.get('load')) || null),

  /** Keeps the given parameters in the URL. An empty value removes one. */
  remember(changes) {
    for (const [name, values] of Object.entries(changes)) {
      app.parameters.delete(name);
      present([values]).forEach(value => app.parameters.append(name, value));
    }
    setAddress('replaceState');
  },
};

function setAddress(method) {
  if (!app.parameters.has('service')) app.fleetLink = `?${app.parameters}`;
  try {
    history[method](null, '', `?${app.parameters}`);
  } catch {
    // A saved page shown in a preview pane has no address to keep.
  }
}

async function get(path) {
  // location.origin leaves out any user and password in the address, which fetch would refuse.
  const response = await fetch(new URL(path, location.origin + location.pathname), {
    headers: token ? {Authorization: `Bearer ${token}`} : {},
    signal: AbortSignal.timeout(REFRESH_MILLIS),
  });
  if (response.ok) return response.json();
  const problem = await response.json().catch(() => ({}));
  throw Object.assign(new Error(problem.error ?? `It answered with status ${response.status}.`),
    {status: response.status, challenge: response.headers.get('WWW-Authenticate')});
}

async function serviceData(name) {
  if (saved) {
    const found = saved.views.find(candidate => candidate.current.service === name);
    if (!found) throw Object.assign(new Error(), {status: 404});
    return found;
  }
  const plain = new URLSearchParams({service: name});
  const asked = new URLSearchParams([...plain, ...[...app.parameters].filter(([key]) => QUESTION_KEYS.includes(key) || ELSEWHERE_KEY.test(key))]);
  try {
    return await get(`api/v1/what-if?${asked}`);
  } catch (error) {
    if (error.status !== 400) throw error;
    return {...await get(`api/v1/what-if?${plain}`), refusal: error.message};
  }
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++turn;
  const name = app.parameters.get('service');
  let delay = REFRESH_MILLIS;
  try {
    const data = await (name != null ? serviceData(name) : saved?.fleet ?? get('api/v1/fleet'));
    if (mine !== turn) return;
    show(data);
  } catch (error) {
    if (mine !== turn) return;
    if (error.status === 401) return askForCredentials(error);
    if (error.status === 429) delay = 1000;
    showTrouble(error, name);
  }
  if (!saved) timer = setTimeout(() => document.hidden || refresh(), delay);
}

function show(data) {
  lastContact = Date.now() / 1000;
  view.classList.remove('outdated');
  fill(trouble, data.not_ready != null
    && h('p.notice', h('b', 'The agent is not ready, so this list may be old or incomplete. '), sentence(data.not_ready)));
  if (!screen.element.isConnected) fill(view, screen.element);
  if (JSON.stringify(data) !== JSON.stringify(lastData)) {
    lastData = data;
    screen.show(data);
  }
}

function showTrouble(error, name) {
  if (error.status === 404 && name != null) {
    fill(trouble);
    view.classList.remove('outdated');
    fill(view, h('div.card.empty', h('h1', 'No service is named ', named(name)),
      h('p', 'It may have stopped reporting, or the agent may still be catching up. ', h('a', {href: '?'}, 'See all services'), '.')));
    return;
  }
  view.classList.add('outdated');
  fill(trouble, h('p.notice', h('b', error.status ? `${error.message} ` : 'Cannot reach the agent. '),
    lastData && `What you see is from ${moment(lastContact)}. `, 'This page keeps trying.'));
}

function askForCredentials(error) {
  const input = h('input', {type: 'password', id: 'token', required: '', pattern: '\\s*[!-~]+\\s*', autocomplete: 'off'});
  const submit = event => {
    event.preventDefault();
    token = input.value.trim();
    stored('sessionStorage', 'poolsight-token', token);
    refresh();
  };
  fill(trouble);
  view.classList.remove('outdated');
  fill(view, h('div.card.empty', h('h1', 'Sign in'), error.challenge?.includes('Bearer')
    ? h('form', {onsubmit: submit},
      h('label', h('span', 'Bearer token'), input),
      h('div.actions', h('button.primary', 'Sign in')),
      token && h('p.bad', {role: 'alert'}, 'The agent refused that token.'))
    : h('p', 'Reload the page to enter the user name and password.')));
  input.focus();
}

function open() {
  const name = app.parameters.get('service');
  clearCharts();
  screen = name != null ? serviceScreen(app, name) : fleetScreen(app);
  lastData = null;
  document.title = `${screen.title} · Poolsight`;
  fill(view, screen.element);
  refresh();
}

function followLink(event) {
  const link = event.target.closest('a[href^="?"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  app.parameters = new URLSearchParams(link.getAttribute('href'));
  setAddress('pushState');
  open();
  scrollTo(0, 0);
  view.querySelector('h1').focus({preventScroll: true});
}

function setUpTheme() {
  const button = document.getElementById('theme');
  const system = matchMedia('(prefers-color-scheme: dark)');
  let chosen = stored('localStorage', 'poolsight-theme');
  const isDark = () => (chosen ? chosen === 'dark' : system.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
    button.textContent = isDark() ? 'Light theme' : 'Dark theme';
    if (lastData) screen.show(lastData); // The charts are painted, not styled.
  };
  button.addEventListener('click', () => {
    chosen = isDark() ? 'light' : 'dark';
    stored('localStorage', 'poolsight-theme', chosen);
    apply();
  });
  system.addEventListener('change', apply);
  apply();
}

document.addEventListener('click', followLink);
document.addEventListener('visibilitychange', () => document.hidden || saved || refresh());
document.addEventListener('keydown', event => {
  const search = document.getElementById('search');
  if (event.key === '/' && search && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener('popstate', () => {
  app.parameters = new URLSearchParams(location.search);
  open();
});

if (saved) {
  const asked = saved.views.some(candidate => candidate.what_if);
  fill(document.getElementById('mode'), asked ? 'Saved what-if report' : 'Saved report');
  if (saved.views.length === 1) app.parameters.set('service', saved.views[0].current.service);
}
setUpTheme();
open();
