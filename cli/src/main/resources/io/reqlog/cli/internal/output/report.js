'use strict';

const data = JSON.parse(document.getElementById('data').textContent);
const body = document.querySelector('#requests > tbody');
const search = document.getElementById('search');

// The shortest run of one statement that is folded.
const MIN_FOLD = 3;
const CONTROLS = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

// Logged text enters the page only here, as text nodes.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) {
    node.className = className;
  }
  for (const child of children.filter(child => child !== undefined && child !== false)) {
    node.append(child instanceof Node ? child : visible(String(child)));
  }
  return node;
}

function visible(text) {
  return text.replaceAll('\r\n', '\n').replace(CONTROLS, c => '\\u' + c.charCodeAt(0).toString(16).padStart(4, '0'));
}

function button(className, label, action) {
  const node = element('button', className, label);
  node.type = 'button';
  node.addEventListener('click', action);
  return node;
}

const whole = n => n.toLocaleString('en');
const count = (n, noun) => `${whole(n)} ${noun}${n === 1 ? '' : 's'}`;
const millis = ms => ms?.toLocaleString('en', {minimumFractionDigits: 2, maximumFractionDigits: 2});
const badge = (kind, text) => element('span', 'badge ' + kind, text);
const lengthOf = event => event.type === 'repeat' ? 0 : event.ms ?? event.serverMs ?? 0;
const startOf = event => Date.parse(event.start.slice(0, 19) + 'Z') + Number(event.start.slice(20, 26)) / 1000;

function sum(events, key) {
  const known = events.filter(event => event[key] !== undefined);
  return known.length ? known.reduce((total, event) => total + event[key], 0) : undefined;
}

// Folds the runs of each shape that come with no problem between them, as in a loop.
function fold(events) {
  const groups = [];
  let open = new Map();
  for (const event of events) {
    const plain = event.type === 'sql' && !event.error && !event.waited && !event.slow;
    if (plain && open.has(event.shape)) {
      open.get(event.shape).push(event);
      continue;
    }
    groups.push([event]);
    if (plain) {
      open.set(event.shape, groups.at(-1));
    } else if (event.type !== 'log') {
      open = new Map();
    }
  }
  const order = new Map(events.map((event, index) => [event, index]));
  return groups
      .flatMap(group => group.length >= MIN_FOLD ? [group] : group.map(event => [event]))
      .sort((a, b) => order.get(a[0]) - order.get(b[0]));
}

function describe(event) {
  if (event.type === 'sql') {
    const rows = event.rows === undefined ? '' : '  ' + count(event.rows, 'row').replace(' ', '\u00a0');
    return [
      element('div', 'code', event.error && badge('error', 'failed'), event.waited && badge('wait', 'waited'),
          event.slow && badge('wait', 'slow'), event.sql, element('span', 'quiet', event.bindings && '  ' + event.bindings, rows)),
      event.error && element('div', 'code failure', event.sqlState && event.sqlState + ' ', event.error),
      (event.error || event.slow) && event.caller && element('div', 'code quiet', 'at ', event.caller)];
  }
  if (event.type === 'repeat') {
    return [element('div', 'code', badge('wait', 'N+1'), `${whole(event.count)} times: `, event.shape),
      event.caller && element('div', 'code quiet', 'at ', event.caller)];
  }
  if (event.others) {
    const known = event.others.filter(other => views.has(other.reqId));
    return [badge(event.type === 'deadlock' ? 'error' : 'wait', event.type), event.message,
      ...known.map(other => button('jump', 'Open ' + other.reqId, () => reveal(other.reqId)))];
  }
  const [first, ...rest] = (event.message ?? '').split('\n');
  const kind = /^(ERROR|FATAL|SEVERE|PANIC)/.test(event.level) ? 'error' : /^WARN/.test(event.level) ? 'wait' : '';
  const head = [kind ? badge(kind, event.level) : undefined, event.type === 'server' && 'server: ', first];
  return [rest.length
      ? element('details', '', element('summary', 'quiet', ...head), element('div', 'code', rest.join('\n')))
      : element('span', 'quiet', ...head)];
}

function track(events, axis) {
  const node = element('div', 'track');
  const add = (kind, from, length) => {
    const bar = node.appendChild(element('i', 'bar ' + kind));
    bar.style.left = `min(${100 * (from - axis.from) / axis.length}%, 100% - 2px)`;
    bar.style.width = `${100 * length / axis.length}%`;
  };
  for (const event of events.filter(event => event.start)) {
    const failed = event.error || event.type === 'deadlock';
    const kind = failed ? 'error' : event.others ? 'wait' : event.type === 'sql' ? '' : 'moment';
    add(kind, startOf(event), lengthOf(event));
    if (event.serverMs !== undefined && !failed) {
      const length = Math.min(event.serverMs, lengthOf(event));
      add('server', startOf(event) + (lengthOf(event) - length) / 2, length);
    }
  }
  return node;
}

function stepRow(className, content, events, axis) {
  const first = events[0];
  return element('tr', className,
      element('td', '', ...content),
      element('td', 'number quiet', first.start && '+' + millis(startOf(first) - axis.from)),
      element('td', 'number', millis(sum(events, 'ms'))),
      element('td', 'number', millis(sum(events, 'serverMs'))),
      element('td', '', track(events, axis)));
}

function foldedRow(events, axis) {
  let inner;
  const toggle = button('toggle', `${whole(events.length)} times`, () => {
    const opens = toggle.ariaExpanded !== 'true';
    toggle.ariaExpanded = String(opens);
    inner ??= events.map(event => stepRow('inner', describe(event), [event], axis));
    if (opens) {
      row.after(...inner);
    } else {
      inner.forEach(node => node.remove());
    }
  });
  toggle.ariaExpanded = 'false';
  const row = stepRow('folded', [element('div', 'code', toggle, '  ', events[0].shape)], events, axis);
  return row;
}

function waterfall(trace) {
  const events = trace.events.filter(event => event.type !== 'summary');
  const timed = events.filter(event => event.start);
  const from = Math.min(...timed.map(startOf));
  const axis = {from, length: Math.max(0.001, ...timed.map(event => startOf(event) + lengthOf(event) - from))};
  const table = element('table', 'waterfall',
      element('thead', '', element('tr', '', element('th', '', 'Event'),
          ...['Start, ms', 'ms', 'Server ms'].map(title => element('th', 'number', title)),
          element('th', '', timed.length ? `0 to ${millis(axis.length)} ms` : 'The logs give no times'))),
      element('tbody', '', ...fold(events).map(group =>
          group.length > 1 ? foldedRow(group, axis) : stepRow('', describe(group[0]), group, axis))));
  table.ariaLabel = 'Events of ' + trace.reqId;
  return [table, trace.omitted && element('p', 'quiet',
      `Left out at this page's limit: ${count(trace.omitted, 'event')}. reqlog trace shows more.`)];
}

function problems(request) {
  return [
    request.deadlock && badge('error', 'deadlock'),
    request.failures > 0 && badge('error', 'failed'),
    request.waitMs && badge('wait', 'lock wait'),
    request.repeats && badge('wait', `N+1 \u00d7${whole(request.repeats)}`)].filter(Boolean);
}

const columns = [
  {title: 'Request', value: request => request.reqId},
  {title: 'Route', className: 'route', value: request => request.route ?? ''},
  {title: 'Status', className: 'number', value: request => request.trace.status ?? 0, show: n => n || ''},
  {title: 'Start', className: 'time', value: request => request.start ?? ''},
  {title: 'Database ms', className: 'number', value: request => request.ms, show: millis},
  {title: 'Statements', className: 'number', value: request => request.statements, show: whole},
  {title: 'Failed', className: 'number', value: request => request.failures, show: whole},
  {title: 'Problems', value: request => problems(request).length}];

function view(request) {
  const detail = element('tr', 'detail');
  const setOpen = open => {
    if (open && !detail.firstChild) {
      detail.appendChild(element('td', '', ...waterfall(request.trace))).colSpan = columns.length;
    }
    toggle.ariaExpanded = String(open);
    detail.hidden = !open;
  };
  const toggle = button('toggle', request.reqId, () => setOpen(detail.hidden));
  const row = element('tr', 'request', element('th', '', toggle),
      ...columns.slice(1, -1).map(column => element('td', column.className, (column.show ?? String)(column.value(request)))),
      element('td', '', ...problems(request)));
  row.firstChild.scope = 'row';
  setOpen(false);
  const words = request.trace.events.flatMap(event => [event.sql, event.bindings, event.sqlState, event.error, event.message]);
  const text = [request.reqId, request.route, row.lastChild.textContent, ...words].join('\n').toLowerCase();
  return {request, row, detail, toggle, setOpen, text};
}

const views = new Map(data.rows.map(request => [request.reqId, view(request)]));
let sorting = {column: columns[4], descending: true};

function render() {
  const terms = search.value.toLowerCase().split(/\s+/);
  const {column, descending} = sorting;
  const shown = [...views.values()].filter(({text}) => terms.every(term => text.includes(term)));
  shown.sort((one, other) => {
    const [a, b] = [column.value(one.request), column.value(other.request)];
    return (descending ? -1 : 1) * (typeof a === 'number' ? a - b : a.localeCompare(b, 'en', {numeric: true}));
  });
  body.replaceChildren(...shown.flatMap(({row, detail}) => [row, detail]));
  columns.forEach(each => each.header.ariaSort = each !== column ? null : descending ? 'descending' : 'ascending');
  document.getElementById('shown').textContent =
      shown.length === views.size ? '' : `${whole(shown.length)} of ${whole(views.size)} match`;
}

function reveal(id) {
  const {row, toggle, setOpen} = views.get(id);
  if (!row.isConnected) {
    search.value = '';
    render();
  }
  setOpen(true);
  toggle.focus();
}

for (const column of columns) {
  const numeric = column.className === 'number' || column === columns.at(-1);
  column.header = element('th', column.className, button('', column.title, () => {
    sorting = {column, descending: sorting.column === column ? !sorting.descending : numeric};
    render();
  }));
  column.header.scope = 'col';
  document.querySelector('#requests > thead > tr').append(column.header);
}

const total = (data.approximate ? 'about ' : '') + count(data.requests, 'request');
document.getElementById('scope').textContent = (views.size === data.requests
    ? `This page holds ${views.size === 1 ? 'the' : 'all'} ${total} in the logs.`
    : `This page holds the worst ${whole(views.size)} of ${total}, by database time, failures, repeats, lock waits and statements.`)
    + ` In all: ${count(data.statements, 'statement')}, ${millis(data.ms)} ms in the database, ${whole(data.failures)} failed.`;
document.getElementById('sources').append(element('span', '', `From ${data.files.join(', ')}. Times are in ${data.zone}.`));
document.getElementById('notes').append(...data.notes.map(note => element('li', '', note)));
search.addEventListener('input', render);
render();
body.querySelector('.toggle')?.click();
