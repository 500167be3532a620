// Speaks with the browser's own voice. Browsers ignore SSML, so the text is cut at each pause.

import { markSpoken } from "./phrases.js";

export const canSpeak = "speechSynthesis" in window;

export async function speak(words, signal) {
  signal.addEventListener("abort", () => speechSynthesis.cancel());
  let piece = [];
  for (const word of words) {
    piece.push(word);
    if (!word.pause_ms && word.break !== "sentence") continue;
    await say(piece);
    await new Promise((resolve) => setTimeout(resolve, word.pause_ms));
    if (signal.aborted) return;
    piece = [];
  }
}

function say(words) {
  const texts = words.map((word) => word.text);
  markSpoken(words[0].index);
  return new Promise((resolve, reject) => {
    const utterance = new SpeechSynthesisUtterance(texts.join(" "));
    utterance.lang = "en";
    utterance.onboundary = ({ charIndex }) => {
      const wordsBefore = utterance.text.slice(0, charIndex).split(" ").length - 1;
      markSpoken(words[wordsBefore]?.index);
    };
    utterance.onend = resolve;
    utterance.onerror = ({ error }) =>
      ["canceled", "interrupted"].includes(error)
        ? resolve()
        : reject(new Error("Your browser has no voice that works. Start the service with a speech engine."));
    speechSynthesis.speak(utterance);
  });
}
