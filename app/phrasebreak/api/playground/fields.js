// One field for each option that the service lists, so the page cannot fall behind it.

import { element } from "./dom.js";

// An option that is not named here gets its own name.
const LABELS = {
  input_format: "Read as",
  render: "Write as",
  render_all_pauses: "Write pauses at punctuation",
  sentence_pause_ms: "Sentence pause, ms",
  paragraph_pause_ms: "Paragraph pause, ms",
  section_pause_ms: "Section pause, ms",
  min_pause_ms: "Shortest pause, ms",
  pause_scale: "Stretch pauses by",
  keep_together: "Keep together, one phrase a line",
  max_chunk_chars: "Characters in a chunk",
  max_chunk_bytes: "Bytes in a chunk",
  chunk_at: "Cut chunks at",
  seed: "Random phrasing number",
  skip: "Do not speak",
};
const YES_OR_NO = [
  { value: "true", label: "yes" },
  { value: "false", label: "no" },
];

const label = (option) => LABELS[option.name] ?? option.name.replaceAll("_", " ");

function labelled(option, control, read) {
  control.id = option.name;
  control.setAttribute("aria-describedby", `${option.name}-help`);
  const help = element("small", { id: `${option.name}-help` }, option.help);
  const node = element("div", { className: "field" }, element("label", { htmlFor: control.id }, label(option)));
  node.append(control, help);
  return {
    node,
    get: () => control.value,
    set(value) {
      control.value = value;
      if (control.selectedIndex < 0) control.selectedIndex = 0;
    },
    value: () => (control.value.trim() ? read(control.value) : undefined),
  };
}

function number(option) {
  const limits = { min: option.minimum ?? "", max: option.maximum ?? "" };
  const step = option.type === "integer" ? 1 : "any";
  return labelled(option, element("input", { type: "number", step, ...limits }), Number);
}

function select(option, choices, read, optional) {
  const items = choices.map((choice) => new Option(choice.label, choice.value));
  return labelled(option, element("select", {}, ...(optional ? [new Option("automatic", "")] : []), ...items), read);
}

function boxes(option) {
  const inputs = option.choices.map(({ value }) => element("input", { type: "checkbox", value }));
  const items = inputs.map((input) => element("label", {}, input, input.value.replaceAll("-", " ")));
  const get = () => inputs.filter((input) => input.checked).map((input) => input.value);
  return {
    node: element("fieldset", { id: option.name }, element("legend", {}, label(option)), ...items),
    get,
    set: (values) => inputs.forEach((input) => (input.checked = values.includes(input.value))),
    value: get,
  };
}

const lines = (text) => text.split("\n").filter((line) => line.trim());
const MAKERS = {
  number,
  integer: number,
  boolean: (option) => select(option, YES_OR_NO, JSON.parse, true),
  choice: (option, optional) => select(option, option.choices, String, optional),
  choices: boxes,
  phrases: (option) => labelled(option, element("textarea", { rows: 2 }), lines),
};

export const field = (option, optional) => MAKERS[option.type](option, optional);
