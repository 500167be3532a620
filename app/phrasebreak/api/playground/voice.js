// Speaks phrases with the browser's own voice. Browsers ignore SSML, so each phrase is an utterance of its own.

const LEAST_GAP_MS = { minor: 0, major: 120, sentence: 400 };
let turn = 0;

export const canSpeak = "speechSynthesis" in window;

export function stop() {
  turn += 1;
  if (canSpeak) speechSynthesis.cancel();
}

export async function speak(words) {
  stop();
  const mine = turn;
  let phrase = [];
  for (const word of words) {
    phrase.push(word.text);
    if (word.break === "none") continue;
    await say(phrase.join(" "));
    await new Promise((resolve) => setTimeout(resolve, Math.max(word.pause_ms, LEAST_GAP_MS[word.break])));
    if (turn !== mine) return;
    phrase = [];
  }
}

function say(text) {
  return new Promise((resolve, reject) => {
    const utterance = new SpeechSynthesisUtterance(text);
    utterance.lang = "en";
    utterance.onend = resolve;
    utterance.onerror = ({ error }) =>
      ["canceled", "interrupted"].includes(error) ? resolve() : reject(new Error(`The browser cannot speak: ${error}.`));
    speechSynthesis.speak(utterance);
  });
}
