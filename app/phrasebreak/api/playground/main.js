// There is one result at a time. The view, the sound, the copied text and the curl command all come from it.

import * as alternatives from "./alternatives.js";
import { byId, copy, report } from "./dom.js";
import * as form from "./form.js";
import * as outputs from "./outputs.js";
import * as phrases from "./phrases.js";
import * as player from "./player.js";
import { call } from "./service.js";

const TYPING_PAUSE_MS = 150;
// A change to one of these gives other words, or asks for another parse.
const NEW_WORDS = ["text", "input_format", "skip"];
const NEW_PARSE = [...NEW_WORDS, "model", "bias", "seed", "keep_together"];

let result = null;
let ownBreaks = null;
let chosen = 0;
let pending, timer;

function setResult(next) {
  result = next;
  player.forget();
  outputs.show(result);
  const hasWords = Boolean(result?.words.length);
  for (const id of ["copy-rendered", "copy-curl"]) byId(id).disabled = !hasWords;
  for (const id of ["listen", "listen-alone"]) byId(id).disabled = !(hasWords && player.canPlay());
  byId("copy-rendered").textContent = `Copy ${form.renderingName()}`;
  byId("undo").hidden = !ownBreaks;
  byId("status").textContent = "";
}

function clearView() {
  byId("phrases").replaceChildren();
  alternatives.clear();
}

function ask(delayMs) {
  pending?.abort();
  clearTimeout(timer);
  setResult(null);
  byId("result").ariaBusy = "true";
  timer = setTimeout(update, delayMs);
}

async function update() {
  const { signal } = (pending = new AbortController());
  const request = { ...form.request(), ...(ownBreaks && { breaks: ownBreaks, seed: undefined }) };
  const answer = await call("predict", request, signal).catch((error) => error);
  if (signal.aborted) return;
  byId("result").ariaBusy = "false";
  const failed = answer instanceof Error;
  report(failed ? answer : null);
  if (failed) return clearView();
  const sentences = phrases.sentencesOf(answer, request);
  setResult({ request, prediction: answer, sentences, words: sentences.flat() });
  phrases.draw(sentences, { change, choose });
  showAlternatives();
}

function showAlternatives() {
  chosen = Math.max(Math.min(chosen, result.sentences.length - 1), 0);
  phrases.markChosen(chosen);
  alternatives.show(result.sentences[chosen], result.request.model, change);
}

function choose(number) {
  const isNew = number !== chosen;
  chosen = number;
  if (result && isNew) showAlternatives();
}

// Put these breaks in place of those from the word `first` on.
function change(first, breaks) {
  ownBreaks ??= result?.words.map((word) => word.break);
  if (!ownBreaks) return;
  ownBreaks = ownBreaks.toSpliced(first, breaks.length, ...breaks);
  ask(0);
}

function changed(name) {
  if (NEW_PARSE.includes(name)) ownBreaks = null;
  if (NEW_WORDS.includes(name)) clearView();
  ask(TYPING_PAUSE_MS);
}

byId("copy-rendered").onclick = () => copy(byId("rendered"), form.renderingName());
byId("copy-curl").onclick = () => copy(byId("curl"), "curl command");
byId("undo").onclick = () => {
  ownBreaks = null;
  ask(0);
};

try {
  const [listing, info] = await Promise.all([call("models"), call("info")]);
  form.build(listing, info, changed);
  player.setUp(info.speaks, () => result);
  ask(0);
} catch (error) {
  report(error);
}
