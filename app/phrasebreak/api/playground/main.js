import * as view from "./view.js";
import * as voice from "./voice.js";

const TYPING_PAUSE_MS = 150;
const byId = (id) => document.getElementById(id);
const renderingName = () => byId("render").selectedOptions[0].text;
const shellQuoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

let models = [];
let shownWords = [];
let pending, timer;

async function call(route, body, signal) {
  const key = byId("key").value;
  const headers = { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(route, body && { method: "POST", headers, body: JSON.stringify(body), signal });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

function report(error) {
  byId("error").textContent = error?.message ?? "";
  byId("error").hidden = !error;
}

function show(words) {
  shownWords = words;
  byId("phrases").replaceChildren(...view.phrases(words));
}

function showParses(parses, predicted) {
  const choices = parses.map((parse) => {
    const same = parse.breaks.every((level, at) => level === predicted[at].break);
    return view.parseChoice(parse, same, (button) => {
      const pressed = button.ariaPressed !== "true";
      for (const other of byId("parses").querySelectorAll("button")) other.ariaPressed = "false";
      button.ariaPressed = String(pressed);
      const rephrased = (word, at) =>
        parse.breaks[at] === word.break ? word : { ...word, break: parse.breaks[at], pause_ms: 0 };
      show(pressed ? predicted.map(rephrased) : predicted);
    });
  });
  byId("parses").replaceChildren(...(predicted.length ? choices : []));
}

function curlCommand(request) {
  const key = byId("key-field").hidden ? "" : ' -H "Authorization: Bearer $PHRASEBREAK_API_KEY"';
  return `curl ${new URL("predict", location.href)}${key} -d ${shellQuoted(JSON.stringify(request))}`;
}

function readingOptions() {
  const skip = new FormData(byId("form")).getAll("skip");
  const format = byId("format").value;
  const isDefault = !skip.length && format !== "markdown";
  return { input_format: format, ...(!isDefault && { skip }) };
}

function engineOptions() {
  const given = [...byId("form").querySelectorAll("[type=number]")].filter((field) => field.value);
  const numbers = Object.fromEntries(given.map((field) => [field.name, Number(field.value)]));
  return { break_bias: Number(byId("bias").value), render: byId("render").value, ...numbers };
}

async function update() {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const input = { text: byId("text").value, model: byId("model").value, ...readingOptions() };
  const request = { ...input, ...engineOptions() };
  try {
    const [prediction, nbest] = await Promise.all([call("predict", request, signal), call("nbest", input, signal)]);
    const words = prediction.sentences.flatMap((sentence) => sentence.words);
    show(words);
    showParses(nbest.parses, words);
    byId("skipped").textContent = view.skipped(prediction.skipped);
    byId("skipped").hidden = !prediction.skipped.length;
    byId("rendered").textContent = prediction.rendered;
    byId("chunks").replaceChildren(...(prediction.chunks ?? []).map(view.chunk));
    byId("curl").textContent = curlCommand(request);
    report(null);
  } catch (error) {
    if (!signal.aborted) report(error);
  }
}

function changed(event) {
  if (!event || event.target.id === "model") {
    byId("bias").value = models.find((model) => model.name === byId("model").value).break_bias;
  }
  if (event?.target.id === "format") {
    byId("form").querySelector("[value=thinking]").checked = event.target.value === "markdown";
  }
  byId("copy-rendered").textContent = `Copy ${renderingName()}`;
  byId("bias-value").textContent = byId("bias").value;
  byId("status").textContent = "";
  clearTimeout(timer);
  timer = setTimeout(update, event ? TYPING_PAUSE_MS : 0);
}

async function copy(id, name) {
  try {
    await navigator.clipboard.writeText(byId(id).textContent);
    byId("status").textContent = `Copied the ${name}.`;
  } catch {
    // Pages served over plain HTTP from another host have no clipboard.
    byId(id).closest("details").open = true;
    getSelection().selectAllChildren(byId(id));
    byId("status").textContent = `The ${name} is selected below. Copy it with your keyboard.`;
  }
}

async function listen() {
  const button = byId("listen");
  if (button.textContent === "Stop") return voice.stop();
  button.textContent = "Stop";
  await voice.speak(shownWords).catch(report);
  button.textContent = "Listen";
}

byId("form").addEventListener("input", changed);
byId("form").addEventListener("submit", (event) => event.preventDefault());
byId("copy-rendered").addEventListener("click", () => copy("rendered", renderingName()));
byId("copy-curl").addEventListener("click", () => copy("curl", "curl command"));
byId("listen").addEventListener("click", listen);
byId("listen").disabled = !voice.canSpeak;

try {
  const [listing, info] = await Promise.all([call("models"), call("info")]);
  models = listing.models;
  byId("model").append(...models.map((model) => new Option(model.name, model.name, model.default, model.default)));
  byId("key-field").hidden = !info.key_required;
  changed();
} catch (error) {
  report(error);
}
