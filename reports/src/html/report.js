// @ts-check
"use strict";

/**
 * @typedef {{file: string, line: number, column: number, function: string, message: string}} Step
 * @typedef {Step & {id: string, kind: string, verdict: string, length: number, values?: string, trace: Step[],
 *     origin?: Step[], cause?: Step, cuts_off?: boolean, cut_off?: boolean, justification?: {standing: string}}} Check
 * @typedef {{name: string, file: string, line: number, reached: boolean, statements: number,
 *     statements_reached: number, hint?: string, cut_off?: boolean}} Definition
 * @typedef {Node | string | number | false | undefined | null} Child
 */

const data = JSON.parse(region("#data").textContent ?? "");
const evidence = data.evidence;
/** @type {Check[]} */
const checks = evidence.checks;
/** @type {Definition[]} */
const functions = evidence.functions;
/** @type {Map<string, string>} */
const sources = new Map(data.sources);
const VERDICTS = ["proved", "unreachable", "unproved", "error"];
/** From the best to the worst, for the colour of a line. */
const SEVERITY = ["unreachable", "proved", "unproved", "error"];
/** The list grows by this many checks at a time, so that it stays quick with many thousands. */
const PAGE = 200;

/** @type {Map<string, string[]>} */
const requirementsOf = new Map();
for (const [requirements, ids] of data.linked) {
  for (const id of ids) requirementsOf.set(id, requirements);
}

/** @param {string} selector */
function region(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** Replaces what could reorder or hide text, one character for one. @param {string} text */
function visible(text) {
  return text.replace(/[^\P{Cc}\t]|[\u061c\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/gu, "\ufffd");
}

/** @param {string} tag @param {Record<string, string>} attributes @param {...Child} children */
function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) {
    if (child || child === 0) node.append(child instanceof Node ? child : visible(String(child)));
  }
  return node;
}

/** A sentence in which backticks enclose code. @param {string} text */
function prose(text) {
  const parts = text.split("`");
  return element(
    "span",
    {},
    ...(parts.length % 2 ? parts : [text]).map((part, i) => (i % 2 ? element("code", {}, part) : part)),
  );
}

/** The whole state of the page is in its address, so that any view can be bookmarked. */
function state() {
  return new URLSearchParams(location.hash.slice(1));
}

/** The address of a view, with the present filters. @param {Record<string, string | number>} view */
function address(view) {
  const next = state();
  for (const name of ["check", "file", "line"]) next.delete(name);
  for (const [name, value] of Object.entries(view)) next.set(name, String(value));
  return `#${next}`;
}

/** A link that takes the filters of the moment at which it is followed. @param {Record<string, string | number>} view
 * @param {Record<string, string>} attributes @param {...Child} children */
function link(view, attributes, ...children) {
  const query = new URLSearchParams(Object.entries(view).map(([name, value]) => [name, String(value)]));
  return element("a", { href: `#${query}`, ...attributes }, ...children);
}

/** @param {{file: string, line: number}} place */
function placeLink({ file, line }) {
  return sources.has(file) ? link({ file, line }, {}, `${file}:${line}`) : `${file}:${line}`;
}

/** @param {string[]} titles @param {Child[][]} rows */
function table(titles, rows) {
  const node = element("table", titles.length ? {} : { class: "facts" });
  if (titles.length) node.append(element("tr", {}, ...titles.map((title) => element("th", {}, title))));
  for (const row of rows) node.append(element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  return node;
}

/** @param {[string, number][]} parts */
function bar(parts) {
  const spans = parts
    .filter(([, count]) => count > 0)
    .map(([name, count]) => element("span", { class: name, style: `flex: ${count}`, title: `${count} ${name}` }));
  return element("div", { class: "bar" }, ...spans);
}

/** @param {Check[]} some */
function verdictBar(some) {
  return bar(VERDICTS.map((verdict) => [verdict, some.filter((check) => check.verdict === verdict).length]));
}

/** @param {Check} check */
function isOpen(check) {
  return check.verdict === "unproved" || check.verdict === "error";
}

/** @param {Check[]} some */
function worst(some) {
  return some.reduce((a, b) => (SEVERITY.indexOf(b.verdict) > SEVERITY.indexOf(a.verdict) ? b : a));
}

/** @param {Check} check */
function label(check) {
  const justified = check.justification?.standing === "valid" ? ", justified" : "";
  return element("span", { class: `word ${check.verdict}` }, `${check.verdict}[${check.kind}]${justified}`);
}

/** @template T, K @param {T[]} items @param {(item: T) => K} key */
function grouped(items, key) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(key(item)) ?? [];
    groups.set(key(item), group);
    group.push(item);
  }
  return groups;
}

const checksIn = grouped(checks, (check) => check.file);

/** @param {string} file @param {Definition[]} defined */
function fileRow(file, defined) {
  const own = checksIn.get(file) ?? [];
  const reached = defined.reduce((sum, it) => sum + it.statements_reached, 0);
  const all = defined.reduce((sum, it) => sum + it.statements, 0);
  const reach = bar([
    ["reached", reached],
    ["missed", all - reached],
  ]);
  return [
    link({ file }, {}, file),
    reach,
    `${reached} of ${all}`,
    verdictBar(own),
    own.length,
    own.filter(isOpen).length,
  ];
}

/** Each section as its title, the titles of its columns and its rows. @returns {[string, string[], Child[][]][]} */
function sections() {
  /** @type {(items: any[] | undefined, row: (item: any) => Child[]) => Child[][]} */
  const rows = (items, row) => (items ?? []).map(row);
  /** @type {(change: any) => Child[]} */
  const change = (it) => [it.topic, it.place && placeLink(it.place), prose(it.text)];
  const files = [...grouped(functions, (it) => it.file)].map(([file, defined]) => fileRow(file, defined));
  return [
    ["Files", ["File", "Reach", "Statements", "Verdicts", "Checks", "Open"], files],
    ["Regressions", ["What", "Place", "Finding"], rows(evidence.changes?.new, change)],
    ["Repaired", ["What", "Place", "Finding"], rows(evidence.changes?.repaired, change)],
    ["Mismatches", [], rows(data.mismatches, (text) => [element("pre", {}, text.trimEnd())])],
    [
      "Requirements",
      ["Requirement", "Status", "Text"],
      rows(data.traces, ([id, status, text]) => [link({ requirement: id, verdict: "all" }, {}, id), status, text]),
    ],
    [
      "Functions not reached",
      ["Function", "Defined at", "Remark"],
      rows(
        functions.filter((it) => !it.reached),
        (it) => [it.name, placeLink(it), prose(it.hint ?? (it.cut_off ? "cut off by an error" : ""))],
      ),
    ],
    [
      "Assumptions",
      ["Id", "Subject", "Assumption", "Justification"],
      rows(evidence.assumptions, (it) => [
        element("code", {}, it.id.slice(0, 8)),
        it.subject,
        prose(it.text),
        it.justification && `${it.justification.standing}: ${it.justification.reason}`,
      ]),
    ],
  ];
}

function overview() {
  const facts = data.rows.map((/** @type {string[]} */ [name, value]) => [name, prose(value)]);
  const page = element("div", { class: "page" }, element("h2", {}, "Summary"), verdictBar(checks), table([], facts));
  page.append(element("p", {}, element("small", {}, data.guarantee)));
  for (const [title, titles, rows] of sections()) {
    if (rows.length) page.append(element("h2", {}, title), table(titles, rows));
  }
  return page;
}

/** The text of a line, each character linked to the worst of the innermost checks that cover it.
 * @param {string} text @param {Check[]} own */
function marked(text, own) {
  const characters = [...text];
  /** @type {(Check | undefined)[]} */
  const owners = [];
  const inOrder = [...own].sort(
    (a, b) => SEVERITY.indexOf(a.verdict) - SEVERITY.indexOf(b.verdict) || b.length - a.length,
  );
  for (const check of inOrder) {
    for (let i = 0; i < Math.max(check.length, 1); i++) owners[check.column - 1 + i] = check;
  }
  const line = element("span", {});
  for (let start = 0, end = 1; start < characters.length; start = end++) {
    while (end < characters.length && owners[end] === owners[start]) end++;
    const [check, part] = [owners[start], characters.slice(start, end).join("")];
    const title = check && [check.message, check.values ?? ""].map(visible).join("\n").trim();
    line.append(
      check ? link({ check: check.id }, { class: `mark ${check.verdict}`, title: title ?? "" }, part) : visible(part),
    );
  }
  return line;
}

/** @param {string} file */
function listing(file) {
  const onLine = grouped(checksIn.get(file) ?? [], (check) => check.line);
  /** @type {{file: string, first_line: number, last_line: number}[]} */
  const missed = [
    ...evidence.unreached,
    ...functions.filter((it) => !it.reached).map((it) => ({ ...it, first_line: it.line })),
  ];
  const dead = new Set();
  for (const code of missed.filter((it) => it.file === file)) {
    for (let line = code.first_line; line <= code.last_line; line++) dead.add(line);
  }
  const lines = element("pre", {});
  (sources.get(file) ?? "")
    .trimEnd()
    .split("\n")
    .forEach((text, index) => {
      const [line, own] = [index + 1, onLine.get(index + 1) ?? []];
      const verdict = own.length ? worst(own).verdict : dead.has(line) ? "unreachable" : "";
      lines.append(
        element(
          "span",
          { class: `line ${verdict}`, id: `line-${line}` },
          link({ file, line }, {}, line),
          marked(text, own),
        ),
      );
    });
  return [element("div", { class: "path" }, file), lines];
}

/** @param {Check} check */
function detail(check) {
  /** @type {(title: string, steps: Step[]) => Child[][]} */
  const steps = (title, steps) =>
    steps.map((step, i) => [i ? "" : title, element("span", {}, placeLink(step), " ", prose(step.message))]);
  const origin = [...(check.origin ?? [])];
  if (check.cause && !origin.some((step) => JSON.stringify(step) === JSON.stringify(check.cause)))
    origin.push(check.cause);
  const rows = [
    ["Values", check.values && prose(check.values)],
    ...steps("Call path", check.trace),
    ...steps("Origin", origin),
    ["Effect", check.cuts_off && "Some code lies behind this error, and is no part of a PASS until it is repaired."],
    ["Reach", check.cut_off && "It is unreachable only because an error comes first."],
    ["Reach", evidence.behind_errors?.checks.includes(check.id) && "It was reached only by going on behind an error."],
    ["Review", data.reviews[check.id]],
    ["Requirements", requirementsOf.get(check.id)?.join(", ")],
  ];
  const identity = element("small", {}, `  ${check.id}, in ${check.function}`);
  return element(
    "div",
    { class: "detail" },
    label(check),
    " ",
    prose(check.message),
    identity,
    table(
      [],
      rows.filter((row) => row[1]),
    ),
  );
}

function filters() {
  /** @type {(name: string, options: string[][]) => HTMLElement} */
  const select = (name, options) =>
    element(
      "select",
      { name, "aria-label": name },
      ...options.map(([value, text]) => element("option", { value }, text ?? value)),
    );
  const kinds = [...new Set(checks.map((check) => check.kind))].sort().map((kind) => [kind]);
  const form = element(
    "form",
    {},
    select("verdict", [
      ["", "open checks"],
      ["all", "all verdicts"],
      ...VERDICTS.map((verdict) => [verdict]),
      ["justified"],
    ]),
    select("kind", [["", "all kinds"], ...kinds]),
    select("requirement", [["", "any requirement"], ...data.traces.map((/** @type {string[]} */ [id]) => [id])]),
    element("input", { name: "text", type: "search", placeholder: "function, file or id", "aria-label": "search" }),
    element("output", {}),
  );
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", (event) => {
    const [field, next] = [/** @type {HTMLInputElement} */ (event.target), state()];
    next.set(field.name, field.value);
    location.replace(`#${next}`);
  });
  return form;
}

/** @param {Check} check @param {Record<string, string>} wanted */
function passesFilters(check, { verdict, kind, requirement, text }) {
  const justified = check.justification?.standing === "valid";
  return (
    (verdict ? [check.verdict, "all", justified && "justified"].includes(verdict) : isOpen(check)) &&
    (!kind || check.kind === kind) &&
    (!requirement || requirementsOf.get(check.id)?.includes(requirement)) &&
    (!text || `${check.id} ${check.function} ${check.file}`.toLowerCase().includes(text.toLowerCase()))
  );
}

/** @param {Check[]} rest */
function extendList(rest) {
  const list = region("#list");
  for (const check of rest.slice(0, PAGE)) {
    const place = element("small", {}, ` ${check.file}:${check.line}`);
    const attributes = { class: `item ${check.verdict}`, id: `check-${check.id}` };
    list.append(link({ check: check.id }, attributes, label(check), place, element("br", {}), prose(check.message)));
  }
  if (rest.length > PAGE) {
    const more = list.appendChild(element("button", {}, `Show more of the other ${rest.length - PAGE}`));
    more.addEventListener("click", () => (more.remove(), extendList(rest.slice(PAGE))));
  }
}

/** What is on the page, so that only the parts that change are built again. @type {{filters?: string, file?: string}} */
const shown = {};

function showList() {
  const fields = [...document.querySelectorAll("form [name]")].map((field) => /** @type {HTMLInputElement} */ (field));
  const wanted = Object.fromEntries(fields.map(({ name }) => [name, state().get(name) ?? ""]));
  if (JSON.stringify(wanted) === shown.filters) return;
  shown.filters = JSON.stringify(wanted);
  for (const field of fields) field.value = wanted[field.name];
  const matching = checks.filter((check) => passesFilters(check, wanted));
  region("output").textContent = `${matching.length} of ${checks.length} checks`;
  region("#list").replaceChildren();
  extendList(matching);
}

function show() {
  showList();
  const chosen = checks.find((check) => check.id === state().get("check"));
  const [file, line] = [chosen?.file ?? state().get("file") ?? "", chosen?.line ?? Number(state().get("line"))];
  if (file !== shown.file) {
    region("main").replaceChildren(...(file ? listing(file) : [overview()]));
    region("main").scrollTo(0, 0);
    shown.file = file;
  }
  const others = (checksIn.get(file) ?? []).filter((check) => check.line === line && check !== chosen);
  region("aside").replaceChildren(...(chosen ? [chosen, ...others] : others).slice(0, PAGE).map(detail));
  document.querySelectorAll("[aria-current]").forEach((node) => node.removeAttribute("aria-current"));
  document.getElementById(`check-${chosen?.id}`)?.setAttribute("aria-current", "true");
  const row = document.getElementById(`line-${line}`);
  row?.setAttribute("aria-current", "true");
  const [box, frame] = [row?.getBoundingClientRect(), region("main").getBoundingClientRect()];
  if (box && (box.top < frame.top + 40 || box.bottom > frame.bottom))
    region("main").scrollBy(0, box.top - frame.top - frame.height / 2);
}

document.title = `${visible(evidence.project.name)}: software verification results`;
region("header").append(
  element("span", { class: `badge ${data.outcome[0]}` }, data.outcome[0]),
  element("h1", {}, link({}, {}, evidence.project.name)),
  element("span", {}, data.outcome[1]),
  element("small", {}, [evidence.target, evidence.created].filter(Boolean).join(" · ")),
  link({}, {}, "Overview"),
);
region("nav").append(filters(), element("div", { id: "list" }));
document.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target).closest("a");
  if (target && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    location.hash = address(Object.fromEntries(new URLSearchParams(target.hash.slice(1))));
  }
});
addEventListener("hashchange", show);
show();
