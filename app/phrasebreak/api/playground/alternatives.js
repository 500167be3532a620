// The likeliest parses of one sentence.

import { button, byId, element } from "./dom.js";
import { MARKS } from "./phrases.js";
import { call } from "./service.js";

const COUNT = 6;
let pending;

function share(logProb) {
  const percent = 100 * Math.exp(logProb);
  return percent < 0.1 ? "rare" : `${percent.toFixed(percent < 10 ? 1 : 0)}%`;
}

function choice(parse, words, change) {
  const parts = words.map((word, at) => {
    const text = `${word.text} ${MARKS[parse.breaks[at]]}`.trim();
    return [parse.breaks[at] === word.break ? text : element("mark", {}, text), " "];
  });
  const node = button({}, element("b", {}, share(parse.log_prob)), element("span", {}, ...parts.flat()));
  node.ariaPressed = String(!node.querySelector("mark"));
  node.onclick = () => change(words[0].index, parse.breaks);
  return element("li", {}, node);
}

export function clear() {
  pending?.abort();
  byId("alternatives").hidden = true;
  byId("parses").replaceChildren();
}

export async function show(words, model, change) {
  if (!words || words.length < 2) return clear();
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const request = { words: words.map((word) => word.shown), model, k: COUNT };
  const answer = await call("nbest", request, signal).catch(() => null);
  if (signal.aborted) return;
  if (answer?.words.length !== words.length) return clear();
  const focused = [...byId("parses").querySelectorAll("button")].indexOf(document.activeElement);
  byId("parses").replaceChildren(...answer.parses.map((parse) => choice(parse, words, change)));
  byId("alternatives").hidden = false;
  byId("parses").querySelectorAll("button")[focused]?.focus();
}
