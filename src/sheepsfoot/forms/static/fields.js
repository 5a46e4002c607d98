// Filling a form that was drawn beforehand. All of this works without the engine.
import { make } from "./dom.js";
import { addPicker } from "./pick-lists.js";

const PREFIX = "r.";
const LONGEST_LIST = 200;
export const nameOf = (input) => (input.name?.startsWith(PREFIX) ? input.name.slice(PREFIX.length) : null);
export const textOf = (input) => (input.type === "checkbox" ? (input.checked ? "true" : "") : input.value);
export const inputOf = (root, name) => root.querySelector(`[name="${CSS.escape(PREFIX + name)}"]`);

export function reveal(input) {
  for (let node = input.closest("details"); node; node = node.parentElement.closest("details")) node.open = true;
}

function blankCopy(row, lists, count) {
  const copy = row.cloneNode(true);
  copy.querySelectorAll("small:not(.described), .fault, .pad-keys, .picker").forEach((each) => each.remove());
  for (const node of copy.querySelectorAll("*")) {
    for (const attribute of ["id", "name", "for", "list"].filter((each) => node.hasAttribute(each))) {
      const renamed = (text, list) => text.replace(`.${list}.${count}`, `.${list}.${count + 1}`);
      node.setAttribute(attribute, lists.reduce(renamed, node.getAttribute(attribute)));
    }
    if (node.matches(".row-number")) node.textContent = count + 1;
    else if (node.matches("[type=checkbox]")) node.checked = node.defaultChecked = false;
    else if (node.matches("select")) node.value = "";
    else if (node.matches("input, textarea")) node.value = node.defaultValue = "";
    for (const attribute of ["aria-invalid", "aria-describedby", "autofocus"]) node.removeAttribute(attribute);
  }
  return copy;
}

// Each of a list's grids gets a blank copy of its last row, under the next number. Gives the first new box.
export function grow(adder) {
  const grids = [...adder.closest(".readings-list").querySelectorAll(".rows")];
  const rowsOf = (grid) => [...grid.querySelectorAll(":scope > .row")];
  const count = rowsOf(grids[0]).length;
  if (count >= LONGEST_LIST) return null;
  const rows = grids.map((grid) =>
    grid.appendChild(blankCopy(rowsOf(grid).at(-1), adder.dataset.lists.split(" "), count)),
  );
  for (const row of rows) row.querySelectorAll("input[list]").forEach(describe);
  return rows[0].querySelector("input, select, textarea");
}

// A box that holds something comes out of its fold, which would be screens long if it were opened.
function bringIntoSight(input) {
  const shelf = input.closest("details.more:not([open]) > [data-home]");
  const home = shelf?.closest(".boxes").querySelector(`fieldset.${shelf.dataset.home} > .fields`);
  home?.append([...shelf.children].find((each) => each.contains(input)));
  reveal(input);
}

export function fill(root, name, text) {
  const steps = name.split(".");
  steps.forEach((step, at) => {
    const list = CSS.escape(steps.slice(0, at).join("."));
    const adder = /^\d+$/.test(step) && root.querySelector(`button[name=grow][data-lists~="${list}"]`);
    const row = CSS.escape(PREFIX + steps.slice(0, at + 1).join("."));
    while (adder && !root.querySelector(`[name="${row}"], [name^="${row}."]`)) {
      if (!grow(adder)) break;
    }
  });
  let input = inputOf(root, name);
  if (!input && !text.trim()) return;
  if (!input) {
    // A reading that a later release has no box for is still in sight, and can be cleared.
    input = make("input", { id: PREFIX + name, name: PREFIX + name });
    root.append(
      make(
        "div.field",
        {},
        make("label", { htmlFor: input.id }, name.replace(/^extra\./, "").replace(/[._]/g, " ")),
        input,
      ),
    );
  }
  const isYes = ["true", "yes", "y", "1", "x"].includes(text.toLowerCase());
  if (input.type === "checkbox" && text && !isYes) {
    // A stated no is not the same as no answer, and a box cannot tell them apart.
    input.parentElement.classList.remove("tick");
    input.replaceWith(
      (input = make(
        "select",
        { id: input.id, name: input.name },
        ["", "false", "true"].map((each) => new Option(each, each)),
      )),
    );
  }
  if (input.type === "checkbox") input.checked = isYes;
  else {
    if (input.matches("select") && ![...input.options].some((option) => option.value === text))
      input.add(new Option(text, text));
    input.value = text;
    describe(input);
  }
  if (text && !["latitude", "longitude"].includes(name)) bringIntoSight(input);
  const action = text && ["retest_of", "corrects"].includes(name) && inputOf(root, "corrective_action");
  if (action) bringIntoSight(action);
  // A correction is about what was done, so that comes first.
  if (action && name === "corrects")
    root.querySelector("fieldset.about > .fields")?.prepend(input.closest(".field"), action.closest(".field"));
}

// `choices` gives, for a field such as `curve`, each value and the words that show it.
export function offer(root, choices) {
  const options = (pairs = []) => pairs.map(([value, words]) => new Option(words, value));
  for (const list of root.querySelectorAll("datalist[id^='l.']"))
    list.replaceChildren(...options(choices[list.id.split(".")[1]]));
  const layer = inputOf(root, "layer");
  if (layer?.matches("select")) layer.replaceChildren(...options([["", ""], ...choices.layer]));
}

// Beside a curve's number stands its soil, and a tap on it lists the others.
export function describe(input) {
  if (!input?.list) return;
  addPicker(input);
  const said = input.closest(".field").querySelector(".described");
  const words = [...input.list.options].find((option) => option.value === input.value)?.text;
  if (said) said.textContent = words && words !== input.value ? words : "";
}

// Enter must never save half a test.
export function nextOnEnter(event) {
  if (event.key !== "Enter" || !event.target.matches("input:not([type=file]), select")) return;
  event.preventDefault();
  const stops = [
    ...event.currentTarget.querySelectorAll("input:not([type=file]), select:not(.picker), textarea, .saving button"),
  ].filter((each) => each.checkVisibility?.() ?? each.offsetParent);
  stops[stops.indexOf(event.target) + 1]?.focus();
}
