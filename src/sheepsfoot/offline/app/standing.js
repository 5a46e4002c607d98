// What may be said of a test on the device. Every list, mark and report asks here, so that none shows a stale pass.
import { make, notice } from "./dom.js";
import { ask, engine } from "./engine.js";
import * as queue from "./queue.js";

// By test: its result on the curves and counts that the device now holds.
const reworked = new Map();
const capital = (word) => word[0].toUpperCase() + word.slice(1);
const labelOf = (method, verdict) =>
  (method === "inspection" && { pass: "Conforms", fail: "Discrepancy" }[verdict]) || capital(verdict);
const TONES = { pass: "pass", fail: "fail", invalid: "invalid", pending: "pending" };

export const inLogbook = (book, test) => book.pack.statuses?.[test.uuid];

// The logbook has not judged these as they now stand: they wait to be sent, or they name something that does.
function needingWork({ book, tests }) {
  const changed = queue.beyondPack(book, tests);
  const numbers = new Set(changed.flatMap((test) => [test.number, queue.numberOf(test)]));
  const namesOne = (test) =>
    ["curve", "standard_count"].some((name) => numbers.has(queue.latest(test).typed[name]?.trim().toUpperCase() ?? 0));
  return tests.filter((test) => queue.isSaved(test) && (queue.isWaiting(test) || namesOne(test)));
}

export async function rework(app) {
  const { workspace, tests } = app;
  if (engine.state !== "ready") return;
  const wanted = needingWork(app);
  for (const uuid of reworked.keys()) if (!wanted.some((test) => test.uuid === uuid)) reworked.delete(uuid);
  for (const test of wanted) {
    const [known, edition] = [reworked.get(test.uuid), test.editions.length];
    if (known?.workspace === workspace && known.edition === edition) continue;
    const { outcome, refusal } = await ask(workspace, "work", queue.asSaved(test, tests), false, false);
    reworked.set(test.uuid, { workspace, edition, outcome: outcome ?? { verdict: "pending" }, refusal });
  }
}

function figures(outcome = {}) {
  return { result: outcome.percent_compaction ?? "", required: outcome.required ?? "" };
}

// A pack of 0.1.0 has no statuses, and early ones give no tone.
export function fromStatus(status) {
  const isTold = !["counts", "set aside"].includes(status.status) || status.review === "void";
  const tone = status.review === "returned" ? "returned" : (status.tone ?? "");
  const words = status.reason || (isTold && [status.why, status.cleared_by].filter(Boolean).join(" "));
  const label = { returned: "Returned", void: "Void" }[status.review] ?? status.label;
  return { ...status, label, tone, words, needsRetest: status.status === "open" && status.is_failure };
}

// Its `verdict`, its `result` and what was `required`, a badge's `label` and `tone`, and any `words` to go with them.
export function standingOf(book, test) {
  const [known, status] = [inLogbook(book, test), queue.statusOf(book, test)];
  const saved = queue.latest(test);
  const now = reworked.get(test.uuid)?.edition === test.editions.length ? reworked.get(test.uuid) : null;
  if (known?.review === "void") return fromStatus(known);
  if (queue.isWaiting(test)) {
    const outcome = now?.outcome ?? saved.outcome;
    const verdict = outcome?.verdict;
    const hasChanged = saved.outcome && saved.outcome.verdict !== verdict;
    const change = hasChanged && `It was saved as ${saved.outcome.verdict}, but what it depends on has changed.`;
    const isHeld = Boolean(test.refused || saved.draft);
    return {
      ...figures(outcome),
      verdict,
      label: test.refused
        ? "Refused"
        : saved.draft
          ? "Draft"
          : verdict
            ? labelOf(test.method, verdict)
            : "Not calculated",
      tone: test.refused ? "invalid" : isHeld ? "" : (TONES[verdict] ?? ""),
      words: [change, now?.refusal].filter(Boolean).join(" "),
      review: saved.draft ? "draft" : undefined,
      needsRetest: verdict === "fail",
    };
  }
  const verdict = status?.verdict ?? test.final?.verdict ?? "pending";
  if (now && verdict === "pass" && now.outcome.verdict !== verdict) {
    const words = `What it depends on has changed, and it would now be ${now.outcome.verdict}.`;
    return { ...figures(now.outcome), verdict: now.outcome.verdict, label: "Rechecking", tone: "pending", words };
  }
  if (status) return { ...figures(saved.outcome), verdict, ...fromStatus(status) };
  const agrees = !test.differences?.length;
  return {
    ...figures(agrees ? saved.outcome : {}),
    verdict,
    label: verdict === "pass" ? "Sent, not yet judged" : labelOf(test.method, verdict),
    tone: verdict === "pass" ? "" : (TONES[verdict] ?? ""),
    review: saved.draft ? "draft" : undefined,
    needsRetest: verdict === "fail",
  };
}

// A form calculates its own readings. Until they are changed, what has become of the test stands in its verdict's place.
export async function overrule(app, test, form) {
  if (!form || !queue.isSaved(test)) return;
  await rework(app);
  const { label, words, verdict, status, review } = standingOf(app.book, test);
  const isAgainst = ["void", "returned"].includes(review) || (status && status !== "counts" && label !== "Pass");
  if (!isAgainst || (test.changed && review !== "void")) return;
  const told = notice(verdict === "fail" ? "error" : "warning", make("b", {}, `${label}. `), words);
  form.querySelector(".form-message").before(told);
  form.classList.add("overruled");
  if (review === "void") {
    for (const part of form.querySelectorAll("#fields :is(input, select, textarea, button), #reason"))
      part.disabled = true;
    for (const part of form.querySelectorAll(".saving, .extras > :first-child")) part.hidden = true;
    return;
  }
  form.addEventListener("input", () => (told.remove(), form.classList.remove("overruled")), { once: true });
}
