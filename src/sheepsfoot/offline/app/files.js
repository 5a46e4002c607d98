// The queue as files that `sheepsfoot calc` and the logbook's import read. This needs no engine.
import { day, download } from "./dom.js";
import * as queue from "./queue.js";

// "points.2.soil" is the soil of the second point. The name of an extra field may hold dots of its own.
function stepsOf(name) {
  if (name.startsWith("extra.")) return ["extra", name.slice("extra.".length)];
  return name.split(".").map((step) => (/^\d+$/.test(step) ? Number(step) - 1 : step));
}

function nested(typed) {
  const record = Object.create(null);
  // A value given both whole and by its parts is an error for the engine to name, and neither is dropped.
  function place(node, step, value) {
    if (node[step] === undefined) return (node[step] = value);
    return (record[`${step} again`] ??= value);
  }
  for (const [name, text] of Object.entries(typed)) {
    if (!text.trim()) continue;
    const steps = stepsOf(name);
    let node = record;
    for (const [at, step] of steps.slice(0, -1).entries()) {
      const empty = typeof steps[at + 1] === "number" ? [] : Object.create(null);
      node = typeof node[step] === "object" ? node[step] : place(node, step, empty);
    }
    place(node, steps.at(-1), text.trim());
  }
  return record;
}

export function saveQueue({ pack }, tests) {
  const records = tests.filter(queue.isWaiting).map((test) => {
    const fields = nested(queue.asSaved(test, tests).typed);
    const own = { id: test.number, method: test.method, units: test.units, profile: pack.profile || undefined };
    return {
      ...own,
      ...pack.defaults,
      ...fields,
      ...pack.fixed,
      extra: { ...fields.extra, uuid: test.uuid, provisional_number: test.number },
    };
  });
  download(`queue-${day()}.json`, JSON.stringify({ format: 1, tests: records }, null, 1));
}

// A project's own test outranks the firm's of the same number.
export function saveReferences({ pack }) {
  const byNumber = new Map([...pack.references].reverse().map((each) => [each.number, each.fields]));
  download("references.json", JSON.stringify({ format: 1, tests: [...byNumber.values()] }, null, 1));
}
