// The service's WAV, and when each word is spoken in it.

const FRAME_S = 0.005;
const QUIET = 1 / 40;
const SLACK_S = 0.04;

// A WAV that was sent as it was made has no sizes in its header, so they are filled in.
export function read(buffer) {
  const view = new DataView(buffer);
  let at = 12;
  while (new TextDecoder().decode(buffer.slice(at, at + 4)) !== "data") at += 8 + view.getUint32(at + 4, true);
  view.setUint32(4, buffer.byteLength - 8, true);
  view.setUint32(at + 4, buffer.byteLength - at - 8, true);
  const samples = new Int16Array(buffer.slice(at + 8));
  return { blob: new Blob([buffer], { type: "audio/wav" }), samples, rate: view.getUint32(24, true) };
}

function* silences({ samples, rate }) {
  const size = Math.round(FRAME_S * rate);
  const loudest = samples.reduce((most, sample) => Math.max(most, sample), 0);
  let since = 0;
  for (let at = 0; at < samples.length; at += size) {
    if (samples.subarray(at, at + size).every((sample) => Math.abs(sample) <= QUIET * loudest)) continue;
    if (since) yield { start: since / rate, end: at / rate };
    since = at + size;
  }
  yield { start: since / rate, end: Infinity };
}

// Pauses are found by their lengths. The time between two is shared out by the words' lengths.
export function wordStarts(sound, words) {
  const quiet = [...silences(sound)];
  const starts = [];
  let [first, next, now] = [0, 0, 0];
  words.forEach((word, last) => {
    if (!word.pause_ms && last < words.length - 1) return;
    const least = last < words.length - 1 ? Math.max(word.pause_ms / 1000 - SLACK_S, SLACK_S) : Infinity;
    while (next < quiet.length - 1 && quiet[next].end - quiet[next].start < least) next += 1;
    const sizes = words.slice(first, last + 1).map((each) => each.text.length + 1);
    const pace = (quiet[next].start - now) / sizes.reduce((sum, size) => sum + size);
    for (const size of sizes) {
      starts.push(now);
      now += size * pace;
    }
    [first, now, next] = [last + 1, quiet[next].end, Math.min(next + 1, quiet.length - 1)];
  });
  return starts;
}
