// The rows of the day's lists.
import { button, counted, day, make, notice } from "./dom.js";
import * as queue from "./queue.js";
import { fromStatus, standingOf } from "./standing.js";
import * as store from "./store.js";

export const badge = (look, words) => make(`span.badge${look && `.${look}`}`, {}, words);
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const where = (typed) =>
  joined(
    typed.layer,
    typed.lift && `lift ${typed.lift}`,
    [typed.station, typed.offset, typed.area, typed.location].filter(Boolean).join(", ") || typed.material,
  );
export const panel = (id, title, rows, ...more) =>
  rows.length > 0 && make("section.panel", { id }, make("h2", {}, title), make("ul.queue", {}, rows), ...more);
export const line = (look, ...words) => words.some(Boolean) && make(`p${look}`, {}, ...words);
export const item = (lines, ...beside) => make("li", {}, make("div", {}, lines), ...beside);

// An open failure is explained in its own list.
const wordsOf = ({ words, status, is_failure, review }) =>
  (review === "returned" || !(status === "open" && is_failure)) && words;

const limitOf = (required) => (/^[\d.]+ %$/.test(required) ? `of\u00a0${required.slice(0, -2)}` : `(${required})`);
const NOUNS = { placement: "Placement", inspection: "Inspection" };
export const named = (method, number) => `${NOUNS[method] ?? "Test"} ${number}`;
const toRedo = (method) => (method === "inspection" ? "Record the correction" : "Retest");

function headline(href, name, { result, required, tone, label } = {}) {
  const limit = result && required && make("span.muted", {}, ` ${limitOf(required)}`);
  const figure = result && make("b", {}, result);
  return line("", make("a", { href }, name), " ", figure, limit, " ", label && badge(tone, label));
}

function differences(app, test) {
  const lines = test.differences.map(([label, shown, found]) =>
    make("p", {}, `${label}: ${shown} here, ${found} in the logbook.`),
  );
  const seen =
    !test.seen &&
    button("I have seen this", () => store.update("tests", test.uuid, (each) => (each.seen = true)).then(app.reload));
  return notice("warning", make("p", {}, make("b", {}, "The server’s result differs, and it governs.")), lines, seen);
}

function whyUnsent(photo) {
  const why = photo.refused ?? photo.held;
  return why && `${photo.name}: ${why}`;
}

// As `correction_of` in inspections.py.
function correctionOf(test, method) {
  const { typed } = queue.latest(test);
  const tasks = Object.keys(typed).filter((name) => typed[name] === "does not conform");
  const place = method.repeated.filter((name) => !["elevation", "depth_below_grade"].includes(name));
  const mended = Object.fromEntries(tasks.map((name) => [name, "conforms"]));
  return { ...queue.only(typed, place), ...mended, corrects: queue.numberOf(test) };
}

function step(app, test, standing) {
  const [method, href] = [app.methodOf(test), `#/test/${test.uuid}`];
  if (!standing || standing.review === "draft") return make("a.button.quiet", { href }, "Finish");
  if (standing.review === "returned") return make("a.button.quiet", { href }, "Correct");
  const retest = () => ({
    ...queue.only(queue.latest(test).typed, method.repeated),
    ...method.typed,
    retest_of: queue.numberOf(test),
  });
  const again = () => app.begin(test.method, test.method === "inspection" ? correctionOf(test, method) : retest());
  return standing.needsRetest && method && button(toRedo(test.method), again);
}

// A test that this device holds.
export function row(app, test) {
  const method = app.methodOf(test);
  const photos = app.photos.filter((photo) => photo.test === test.uuid);
  const unsent = photos.filter((photo) => !photo.sent);
  const standing = queue.isSaved(test) ? standingOf(app.book, test) : undefined;
  const title = method?.title.split(" (")[0];
  const name = standing ? named(test.method, queue.numberOf(test)) : test.draft ? title : "Not saved yet";
  const carries = joined(
    test.typed.date !== day() && test.typed.date,
    test.final && `was ${test.number}`,
    !app.isStandalone && queue.owesDraft(test) && "waiting to be sent",
    test.typed.latitude && "GPS position",
    photos.length &&
      counted(photos.length, "photo") + (unsent.length && test.final ? ` (${unsent.length} to send)` : ""),
    test.changed && standing && "has changes that are not saved",
  );
  const lines = [
    headline(`#/test/${test.uuid}`, name, standing),
    line(".muted", joined(!standing?.result && name !== title && title, where(test.typed))),
    line(".muted", carries),
    line("", standing ? wordsOf(standing) : test.draft?.waiting),
  ];
  return item(
    lines,
    step(app, test, standing),
    test.refused && notice("error", `The server refused it. ${test.refused} It is kept here: open it to correct it.`),
    [test.held, ...unsent.map(whyUnsent)].filter(Boolean).map((words) => notice("warning", words)),
    test.differences?.length > 0 && !queue.isWaiting(test) && differences(app, test),
  );
}

function retestOf(app, { method, typed }) {
  const mayRetest = app.book.pack.methods.includes(method) || app.ownTest(typed.test_name);
  return mayRetest && button(toRedo(method), () => app.begin(method, typed));
}

// One that was entered in the logbook, or on another device. Opening it takes a signal.
export function loggedRow(app, uuid, status) {
  const [standing, href] = [fromStatus(status), `..${status.address}`];
  const words = { draft: "Finish", returned: "Correct" }[status.review];
  const lines = [
    headline(href, named(status.method, status.number), standing),
    line(".muted", joined(!status.result && status.title, status.where, status.date !== day() && status.date)),
    line("", wordsOf(standing)),
  ];
  const failure = app.book.pack.failures.find((each) => each.uuid === uuid);
  const edit = words && make("a.button.quiet", { href: `${href}edit/` }, `${words} in the logbook`);
  return item(lines, edit || (failure && retestOf(app, failure)));
}

export function failureRow(app, { method, what, why_open, typed }) {
  const link = typed.corrects ? "corrects" : "retest_of";
  const retest = queue
    .beyondPack(app.book, app.tests)
    .findLast((test) => test.typed[link] === typed[link] && test.typed.layer === typed.layer);
  const done = typed.corrects ? "Inspected again" : "Retested";
  const words = retest
    ? `${done} on this device as ${queue.numberOf(retest)}. It stays open until the logbook has judged that.`
    : why_open;
  const lines = [
    line("", make("b", {}, named(method, typed[link])), " ", make("span.muted", {}, where(typed))),
    line("", what),
    line(".muted", words),
  ];
  return item(lines, retestOf(app, { method, typed }));
}
