// Draws the sentences, with a button between each two words.

import { button, byId, element } from "./dom.js";

const NEXT_BREAK = { none: "minor", minor: "major", major: "none" };
const SPOKEN = { none: "No break", minor: "Light break", major: "Full break" };
export const MARKS = { none: "", minor: "|", major: "||", sentence: "" };

const percent = (probability) => `${Math.round(100 * probability)}%`;
const junctures = () => [...byId("phrases").querySelectorAll(".juncture")];

// Each word with its place in the whole text, and with any stray signs that stand after it.
export function sentencesOf(prediction, request) {
  const source = request.input_format === "plain" && !prediction.skipped.length ? [...request.text] : [];
  const words = prediction.sentences.flatMap((sentence) => sentence.words);
  words.forEach((word, index) => {
    const strays = source.slice(word.end, words[index + 1]?.start).join("");
    const after = strays.split(/[\r\n]/)[0].trim();
    Object.assign(word, { index, shown: after ? `${word.text} ${after}` : word.text });
  });
  return prediction.sentences.map((sentence) => sentence.words);
}

function pause(word) {
  const node = element("span", { className: "pause" });
  node.dataset.ms = word.pause_ms;
  return word.pause_ms ? [node] : [];
}

function juncture(word, change) {
  const bar = element("span", { className: "bar" });
  for (const level of ["major", "minor"]) {
    bar.append(element("span", { className: level }));
    bar.lastChild.style.height = percent(word.probs[level]);
  }
  const silence = word.pause_ms ? `, ${word.pause_ms} ms` : "";
  const title = `${SPOKEN[word.break]} after ${word.text}${silence}. A break is ${percent(1 - word.probs.none)} likely.`;
  const node = button({ className: `juncture ${word.break}-break`, title, tabIndex: -1 }, bar, ...pause(word));
  Object.assign(node.dataset, { word: word.index, mark: MARKS[word.break] });
  node.ariaLabel = title;
  node.onclick = () => change(word.index, [NEXT_BREAK[word.break]]);
  return node;
}

function line(words, change) {
  const node = element("p");
  let phrase;
  for (const word of words) {
    if (!phrase) node.append((phrase = element("span", { className: "phrase" })));
    const after = word.break === "sentence" ? pause(word) : [juncture(word, change)];
    phrase.append(element("span", { className: "word" }, word.shown, ...after));
    phrase.lastChild.dataset.word = word.index;
    if (word.break !== "none") phrase = null;
    (phrase ?? node).append(" ");
  }
  return node;
}

export function draw(sentences, { change, choose }) {
  const focused = document.activeElement.closest(".juncture")?.dataset.word;
  const lines = sentences.map((words, number) => {
    const node = line(words, change);
    for (const event of ["click", "focusin"]) node.addEventListener(event, () => choose(number));
    return node;
  });
  byId("phrases").replaceChildren(...lines);
  const stop = junctures().find((node) => node.dataset.word === focused);
  // One stop for the Tab key, however long the text is.
  (stop ?? junctures()[0])?.setAttribute("tabindex", "0");
  stop?.focus({ preventScroll: true });
}

export function markChosen(number) {
  const lines = [...byId("phrases").children];
  lines.forEach((node, at) => node.classList.toggle("chosen", at === number && lines.length > 1));
}

// `index` is of any word in the phrase that is being spoken, or null.
export function markSpoken(index) {
  const box = byId("phrases");
  const phrase = box.querySelector(`.word[data-word="${index}"]`)?.parentElement;
  const before = box.querySelector(".speaking");
  if (phrase === before) return;
  before?.classList.remove("speaking");
  if (!phrase) return;
  phrase.classList.add("speaking");
  box.scrollTop = phrase.offsetTop - box.clientHeight / 2;
}

byId("phrases").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const all = junctures();
  const next = step && all[all.indexOf(event.target) + step];
  if (!next) return;
  event.preventDefault();
  event.target.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
});
