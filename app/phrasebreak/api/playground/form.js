// The form: the request that it stands for, its samples, and what it keeps over a reload.

import { button, byId } from "./dom.js";
import { field } from "./fields.js";
import { SAMPLES, likelyFormat } from "./texts.js";

const STORE = `phrasebreak ${location.pathname}`;
const MAIN = ["input_format", "render"];
// The slider and the phrases stand for the first two, and the page shows no tags.
const WITHOUT_FIELD = ["break_bias", "breaks", "tags"];

const fields = new Map();
let models = [];
let defaultSkip = {};
let biasMoved = false;

const chosenModel = () => models.find((model) => model.name === byId("model").value);
const format = () => fields.get("input_format").get();
const formatLabel = (name) => byId("input_format").querySelector(`[value="${name}"]`).text;
export const renderingName = () => byId("render").selectedOptions[0].text.replace(/^Text/, "text");

export function build(listing, info, changed) {
  ({ models } = listing);
  defaultSkip = info.default_skip;
  byId("model").append(...models.map((model) => new Option(model.name, model.name, model.default, model.default)));
  byId("key-field").hidden = !info.key_required;
  for (const option of info.options.filter(({ name }) => !WITHOUT_FIELD.includes(name))) {
    fields.set(option.name, field(option, !MAIN.includes(option.name)));
    byId("more-options").append(fields.get(option.name).node);
  }
  byId("main-options").append(...MAIN.map((name) => fields.get(name).node));
  const use = (text, inputFormat) => {
    byId("text").value = text;
    readAs(inputFormat);
    refresh();
    changed("text");
  };
  for (const { name, text, inputFormat } of SAMPLES) {
    byId("samples").append(button({ onclick: () => use(text, inputFormat) }, name));
  }
  byId("suggestion").onclick = () => {
    use(byId("text").value, likelyFormat(byId("text").value));
    byId("text").focus();
  };
  byId("form").addEventListener("submit", (event) => event.preventDefault());
  byId("form").addEventListener("input", ({ target }) => {
    if (target.id === "input_format") readAs(target.value);
    if (["model", "bias"].includes(target.id)) biasMoved = target.id === "bias";
    refresh();
    changed(target.id || target.closest("fieldset").id);
  });
  restore();
  refresh();
}

export function request() {
  const values = Object.fromEntries([...fields].map(([name, each]) => [name, each.value()]));
  if (String([...values.skip].sort()) === String(defaultSkip[format()])) delete values.skip;
  const bias = biasMoved ? Number(byId("bias").value) : undefined;
  return { text: byId("text").value, model: byId("model").value, break_bias: bias, ...values };
}

function readAs(name) {
  fields.get("input_format").set(name);
  fields.get("skip").set(defaultSkip[name]);
}

function refresh() {
  if (!biasMoved) byId("bias").value = chosenModel().break_bias;
  byId("model-summary").textContent = `${chosenModel().name}: ${chosenModel().summary}`;
  const likely = likelyFormat(byId("text").value);
  byId("suggestion").hidden = !likely || likely === format();
  if (likely) byId("suggestion").textContent = `This looks like ${formatLabel(likely)}. Read it so`;
  const values = Object.fromEntries([...fields].map(([name, each]) => [name, each.get()]));
  const bias = biasMoved ? byId("bias").value : null;
  try {
    localStorage.setItem(STORE, JSON.stringify({ text: byId("text").value, model: byId("model").value, bias, values }));
  } catch {
    // Storage may be full or forbidden, and the page works without it.
  }
}

function restore() {
  byId("text").value ||= SAMPLES[0].text;
  try {
    const { text, model, bias, values } = JSON.parse(localStorage.getItem(STORE));
    byId("text").value = text;
    if (models.some(({ name }) => name === model)) byId("model").value = model;
    biasMoved = bias !== null;
    byId("bias").value = bias;
    for (const [name, value] of Object.entries(values)) fields.get(name)?.set(value);
  } catch {
    // Nothing usable was kept.
  }
}
