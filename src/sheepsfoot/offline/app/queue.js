// The tests on the device, from a new form to the logbook. store.js describes their fields.
import { day, random, uuid } from "./dom.js";
import { photosOf, removePhoto } from "./entry-photos.js";
import * as store from "./store.js";

const LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789";
const KEPT_FOR = 30 * 24 * 3600 * 1000; // 30 days

export const latest = (test) => test.editions.at(-1);
export const isSaved = (test) => test.editions.length > 0;
export const isWaiting = (test) => test.editions.length > test.sent.editions;
// A draft that cannot be calculated yet goes to the logbook as it stands, and so does the news that it was discarded.
export const owesDraft = (test) => Boolean(test.draft) && !test.draft.sent;
export const owesTrials = (test) => !test.changed && test.trials.length > Math.max(1, test.sent.trials);
export const numberOf = (test) => test.final?.number ?? test.number;
export const verdictOf = (test) => (isWaiting(test) ? latest(test).outcome?.verdict : test.final?.verdict);
export const testsOf = async (book) =>
  (await store.all("tests"))
    .filter((test) => test.book === book.key)
    .sort((a, b) => (a.serial ?? Infinity) - (b.serial ?? Infinity) || a.created - b.created);

// The saved tests that the pack cannot know of.
export const beyondPack = (book, tests) =>
  tests.filter((test) => isSaved(test) && (isWaiting(test) || test.sent.at >= book.fetched));

// What the logbook makes of a test, if it had this edition when the pack was made. An earlier release's pack has none.
export const statusOf = (book, test) =>
  isSaved(test) && !isWaiting(test) && test.sent.at < book.fetched ? book.pack.statuses?.[test.uuid] : undefined;

export function withFinalNumbers(typed, tests) {
  const finals = new Map(tests.filter((test) => test.final).map((test) => [test.number, test.final.number]));
  return Object.fromEntries(
    Object.entries(typed).map(([name, text]) => [name, finals.get(text.trim().toUpperCase()) ?? text]),
  );
}

export const forEngine = (test, typed, tests) => ({
  uuid: test.uuid,
  number: numberOf(test) ?? "",
  method: test.method,
  units: test.units,
  typed: withFinalNumbers(typed, tests),
});
export const asSaved = (test, tests) => forEngine(test, latest(test).typed, tests);
export const only = (typed, names) =>
  Object.fromEntries(
    Object.entries(typed).filter(
      ([name]) => names.includes(name.split(".")[0]) || names.includes(name.replace(/\.\d+/g, "")),
    ),
  );

export const blank = (book, method, typed, own) => ({
  uuid: uuid(),
  book: book.key,
  method,
  ...(own && { own }),
  units: book.pack.units,
  typed,
  created: Date.now(),
  changed: false,
  editions: [],
  trials: [],
  sent: { editions: 0, trials: 0 },
});

// As `starting_fields` in filling.py. `back` is the form that waits for this one.
export async function begin(book, method, carried, { back, ...given } = {}, own = undefined, first = {}) {
  const tests = await testsOf(book);
  const isAlike = (typed) => typed?.test_name === own?.typed.test_name;
  const inPack = (isAlike(book.pack.last[method]) && book.pack.last[method]) || first;
  const here = tests
    .filter((test) => test.method === method && isAlike(test.typed))
    .filter((test) => test.draft || beyondPack(book, [test]).length)
    .filter((test) => !test.discarded)
    .sort((a, b) => (a.saved ?? 0) - (b.saved ?? 0))
    .map((test) => test.draft?.typed ?? latest(test).typed);
  const routine = here.findLast((typed) => !typed.retest_of);
  const gauge = only(only(here.at(-1) ?? inPack, carried), ["equipment"]);
  // A pack of 0.1.0 gives a retest its failure's position.
  const asked = given.retest_of ? { ...given, latitude: "", longitude: "", ...gauge } : given;
  const from = given.retest_of || given.corrects ? {} : { ...(routine ? only(routine, carried) : inPack), ...gauge };
  const typed = withFinalNumbers({ date: day(), ...from, ...asked, ...own?.typed }, tests);
  const test = { ...blank(book, method, typed, own), back, notes: { isDated: typed.date !== day() } };
  await store.put("tests", test);
  return test;
}

// IndexedDB takes a moment, and drops what it has not finished when a tab closes. localStorage covers that moment.
const JOURNAL = `sheepsfoot typing ${new URL(".", import.meta.url).pathname} `;
const keepTyped = (id, changes) =>
  store.update("tests", id, (test) => Object.assign(test, { typed: { ...test.typed, ...changes }, changed: true }));

export async function type(id, changes) {
  let entry;
  try {
    entry = JSON.stringify({ ...JSON.parse(localStorage.getItem(JOURNAL + id)), ...changes });
    localStorage.setItem(JOURNAL + id, entry);
  } catch {
    return keepTyped(id, changes);
  }
  await keepTyped(id, JSON.parse(entry));
  if (localStorage.getItem(JOURNAL + id) === entry) localStorage.removeItem(JOURNAL + id);
}

export async function recoverTyping() {
  for (const key of Object.keys(localStorage)) if (key.startsWith(JOURNAL)) await type(key.slice(JOURNAL.length), {});
}

// The device's own letters keep its provisional numbers apart from every other's.
export const save = (id, typed, worked, { reason = "", isDraft = false } = {}) =>
  store.transact(["tests", "facts"], "readwrite", async (tests, facts) => {
    const test = await store.done(tests.get(id));
    if (!test.number) {
      const device = (await store.done(facts.get("device"))) ?? {
        name: "device",
        letters: random(5)
          .map((n) => LETTERS[n % LETTERS.length])
          .join(""),
        count: 0,
      };
      test.serial = ++device.count;
      test.number = `F-${device.letters}-${test.serial}`;
      facts.put(device);
    }
    const edition = { form: typed, typed: { ...typed, ...worked?.added }, outcome: worked?.outcome };
    if (test.changed || !isSaved(test) || Boolean(latest(test).draft) !== isDraft)
      test.editions.push({ ...edition, reason, draft: isDraft, basis: test.basis });
    // The logbook asks for the reason of a change that it has not taken yet.
    if (reason) for (const each of test.editions.slice(Math.max(1, test.sent.editions))) each.reason ||= reason;
    test.saved ??= Date.now();
    tests.put(Object.assign(test, { typed, changed: false, refused: null, held: null, draft: null, notes: {} }));
    return test;
  });

export const keepDraft = (id, typed, waiting) =>
  store.update("tests", id, (test) =>
    Object.assign(test, {
      typed,
      changed: false,
      refused: null,
      saved: test.saved ?? Date.now(),
      draft: { typed, waiting },
    }),
  );

export async function forget(test) {
  for (const photo of await photosOf(test.uuid)) await removePhoto(photo.id);
  await store.remove("tests", test.uuid);
}

// A change of curve is logged even if its form is thrown away.
export async function discard(book, id) {
  const test = await store.update("tests", id, (each) =>
    Object.assign(each, {
      editions: each.editions.slice(0, each.sent.editions),
      changed: false,
      refused: null,
      held: null,
    }),
  );
  if (isSaved(test)) await undo(id);
  else if (book.project && (owesTrials(test) || test.draft))
    await store.update("tests", id, (each) => Object.assign(each, { discarded: true, draft: each.draft && {} }));
  else await forget(test);
}

export const undo = (id) =>
  store.update("tests", id, (test) => Object.assign(test, { typed: latest(test).form, changed: false, notes: {} }));

// Only forms that were never typed in, and tests that the logbook has held for a month.
export async function tidy() {
  const photos = (await store.all("photos")).filter((photo) => !photo.sent);
  for (const test of await store.all("tests")) {
    const isNeeded =
      test.changed ||
      test.draft ||
      isWaiting(test) ||
      owesTrials(test) ||
      (test.differences?.length && !test.seen) ||
      photos.some((photo) => photo.test === test.uuid);
    if (!isNeeded && Date.now() - (test.sent.at ?? test.created) > KEPT_FOR) await forget(test);
  }
}
