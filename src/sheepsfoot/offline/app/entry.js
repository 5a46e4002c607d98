// The entry screen in the field app: typing goes to the device's store, and a saved test to its queue.
import { announce, make, markup, notice } from "./dom.js";
import { ask, engine } from "./engine.js";
import { entryScreen } from "./entry-screen.js";
import * as fields from "./fields.js";
import { arrange } from "./places.js";
import * as queue from "./queue.js";
import { named } from "./rows.js";
import * as sheets from "./sheets.js";
import * as store from "./store.js";
import { workOnServer } from "./sync.js";

const NEEDS_REASON =
  "This change takes a failure off the record, so it needs its reason. Give one. " +
  "If the work was done again, enter a retest.";

// A curve is shown by its soil, and never by its density.
function choicesFor({ book, tests }, method, test) {
  const { pack } = book;
  const own = queue
    .beyondPack(book, tests)
    .filter((each) => each.uuid !== test.uuid && !["invalid", "pending"].includes(queue.verdictOf(each)))
    .reverse();
  const choices = {
    layer: pack.layers.map((name) => [name, name]),
    equipment: pack.equipment.filter((each) => !each.retired).map((each) => [each.name, each.kind]),
    sample: pack.samples,
  };
  for (const [name, methods] of Object.entries(method.picks)) {
    const here = own
      .filter((each) => methods.includes(each.method))
      .map((each) => [queue.numberOf(each), each.typed.material || each.typed.date || ""]);
    choices[name] = [
      ...here,
      ...pack.references
        .filter((each) => each.label && methods.includes(each.fields.method))
        .map((each) => [each.number, each.label]),
    ];
  }
  return choices;
}

function withoutEngine({ book }) {
  if (engine.state === "loading") return "The calculator is loading. Keep going: what you type is kept.";
  const later = book.project ? ", and the server will calculate it" : "";
  return `The calculator did not load: ${engine.fault}. What you type is kept${later}.`;
}

// On the device where the engine is loaded, and on the server otherwise.
async function calculate(app, test, typed, isFull, slips = false) {
  const asked = queue.forEngine(test, typed, app.tests);
  if (engine.state !== "ready") {
    const worked = app.link === "connected" && (await workOnServer(app.book, asked, isFull));
    return worked || { waiting: withoutEngine(app) };
  }
  return ask(app.workspace, "work", asked, slips, isFull).catch((error) => ({
    look: "error",
    waiting: `The calculator failed: ${error.message}`,
  }));
}

function exitsOf(app, test) {
  const exit = (words, question, act) => [
    words,
    question,
    () =>
      act()
        .then(() => app.go("#/"))
        .then(() => app.send()),
  ];
  const discard = () => queue.discard(app.book, test.uuid);
  if (!queue.isSaved(test))
    return [exit("Discard", `Discard this ${test.draft ? "draft" : "form"} and its photos?`, discard)];
  const exits = [exit("Undo changes", "Go back to the readings that were last saved?", () => queue.undo(test.uuid))];
  if (!app.book.project)
    exits.push(exit("Delete", "Delete this test? It is kept nowhere else.", () => queue.forget(test)));
  else if (test.refused)
    exits.push(exit("Remove from the queue", "Remove these readings? The logbook does not have them.", discard));
  return exits;
}

function hostOf(app, test, method) {
  let lastTrial;
  // The logbook's last answer. It also knows the project's other tests, such as the failure that this one repeats.
  let fromLogbook;

  function noteTrial(typed, { outcome }) {
    const trial = { curve: typed.curve?.trim(), verdict: outcome?.verdict };
    if (!trial.curve || !["pass", "fail"].includes(trial.verdict) || JSON.stringify(trial) === lastTrial) return;
    lastTrial = JSON.stringify(trial);
    store.update("tests", test.uuid, ({ trials }) => {
      if (trials.at(-1)?.curve === trial.curve) trials.pop();
      trials.push(trial);
    });
  }

  const told = (typed, worked) =>
    fromLogbook?.typed === JSON.stringify(typed) &&
    JSON.stringify(fromLogbook.worked?.outcome) === JSON.stringify(worked.outcome)
      ? { ...worked, message: fromLogbook.worked.message, needs_a_look: fromLogbook.worked.needs_a_look }
      : worked;

  // Never awaited: a weak signal must not hold up the next keystroke.
  function askLogbook(typed) {
    if (fromLogbook?.typed === JSON.stringify(typed)) return;
    const asked = (fromLogbook = { typed: JSON.stringify(typed) });
    workOnServer(app.book, queue.forEngine(test, typed, app.tests), false).then((worked) => {
      asked.worked = worked;
      if (worked?.warnings.length) host.onNews();
    });
  }

  async function work(typed, isFull, slips) {
    const worked = await calculate(app, test, typed, isFull, slips);
    noteTrial(typed, worked);
    if (!worked.outcome) return worked;
    if (isFull && engine.state === "ready" && app.link === "connected") askLogbook(typed);
    return told(typed, worked);
  }

  async function leave(hash, kind, words) {
    await app.reload();
    await (hash ? app.go(hash) : app.begin(test.method, method.typed));
    announce("saved", kind, words);
    app.send();
  }

  async function save(action, typed, { reason = "" }) {
    announce("saved");
    const found = await calculate(app, test, typed, false);
    const worked = found.outcome ? told(typed, found) : found;
    if (action === "draft" && !worked.outcome && !queue.isSaved(test)) {
      const waiting = worked.refusal ? (worked.fault ?? worked.waiting) : "";
      await queue.keepDraft(test.uuid, typed, waiting);
      return leave("#/", "success", `Saved as a draft, to finish later. ${waiting}`);
    }
    if (worked.refusal) return worked;
    const verdict = worked.outcome?.verdict;
    const hadFailed = queue.isSaved(test) && queue.verdictOf(test) === "fail";
    const isChanged = JSON.stringify(typed) !== JSON.stringify(queue.latest(test)?.form);
    if (hadFailed && isChanged && verdict !== "fail" && !reason.trim())
      return { refusal: NEEDS_REASON, needs_reason: true };
    const saved = await queue.save(test.uuid, typed, worked, { reason, isDraft: action === "draft" });
    const words = [`${named(test.method, queue.numberOf(saved))} saved${verdict ? `: ${verdict}` : ""}.`];
    if (action === "draft") words.push("It is a draft until you open it and press Save.");
    if (worked.needs_a_look) words.push(...worked.warnings);
    const onward = action === "next" ? null : test.back ? `#/test/${test.back}` : "#/";
    await leave(worked.needs_a_look ? "#/" : onward, worked.needs_a_look ? "warning" : "success", words.join(" "));
  }

  const { pack } = app.book;
  const host = {
    key: test.uuid,
    typed: test.typed,
    notes: { isDated: Boolean(test.draft), ...test.notes },
    isTouched: test.changed,
    isNew: !queue.isSaved(test),
    isOfTheGround: method.is_of_the_ground ?? method.is_field_test,
    isPlacement: method.is_placement,
    areas: (method.is_of_the_ground ?? method.is_field_test) ? pack.areas : [],
    fetchTile: (address) => sheets.fetchTile(app.book, address),
    keep: (changes) => queue.type(test.uuid, changes),
    note: (changes) => store.update("tests", test.uuid, (each) => (each.notes = { ...each.notes, ...changes })),
    work,
    save,
    takeCount: (count, { equipment, date }) => app.begin(count, { equipment, date, back: test.uuid }),
    exits: exitsOf(app, test),
  };
  if (pack.sheets?.length && host.isOfTheGround && !host.isPlacement) host.sheets = () => sheets.withOwnTests(app);
  return host;
}

export async function entry(app, test) {
  const method = app.methodOf(test);
  const host = hostOf(app, test, method);
  const form = Object.assign(markup("form.entry", app.screen), { noValidate: true, id: "entry" });
  const boxes = form.querySelector("#fields");
  boxes.innerHTML = method.form ?? (await app.forms(test.units))[test.method] ?? "";
  if (host.isOfTheGround) arrange(boxes, app.book.pack);
  fields.offer(boxes, choicesFor(app, method, test));
  for (const [name, choice] of Object.entries(app.book.pack.specified?.[test.method] ?? {}))
    fields.inputOf(boxes, name)?.options?.[0].replaceChildren(`${choice} (default)`);
  // The logbook puts an acceptance in the name of whoever is signed in.
  if (app.book.project && fields.inputOf(boxes, "engineer")) {
    host.typed = { ...host.typed, engineer: app.book.name };
    fields.inputOf(boxes, "engineer").readOnly = true;
  }
  form.querySelector(".how").hidden = !method.procedure;
  form.querySelector(".how > div").innerHTML = method.procedure ?? "";
  if (!(host.isNew && method.is_field_test)) form.querySelector(".saving [value=next]").remove();
  if (!host.isNew) {
    const label = make("label", { htmlFor: "reason" }, "Reason for the change (needed if it clears a failure)");
    boxes.after(make("div.field.wide", {}, label, make("input", { id: "reason" })));
  }
  const name = method.title.split(" (")[0];
  const retest = test.typed.retest_of && `Retest of ${test.typed.retest_of}`;
  const correction = test.typed.corrects && `Correction of ${test.typed.corrects}`;
  const title = host.isNew ? retest || correction || name : named(test.method, queue.numberOf(test));
  const heading = make(
    "div.entry-heading",
    {},
    make("a.button.quiet.back", { href: "#/" }, "Back"),
    make("h1", {}, title),
    make("p.muted", {}, [title !== name && name, app.book.pack.title].filter(Boolean).join(", ")),
  );
  const link = test.final && make("a", { href: test.final.address }, "in the logbook");
  const nodes = [
    heading,
    test.refused && notice("error", `The server refused it. ${test.refused}`),
    link && notice("", "This is ", link, ". Saving a change makes a revision of it."),
    form,
  ];
  // Its boxes are measured, so it starts once they are on the page.
  let screen;
  host.onNews = () => screen.refresh();
  return { nodes, refresh: () => (screen ??= entryScreen(form, host)).refresh() };
}
