// Plays the current result, through the service's engine if it has one.

import { byId, element, report } from "./dom.js";
import { markSpoken } from "./phrases.js";
import { audio } from "./service.js";
import * as voice from "./voice.js";
import * as wave from "./wave.js";

const WRITING_OPTIONS = ["render", "render_all_pauses", "max_chunk_chars", "max_chunk_bytes", "chunk_at"];
const KINDS = {
  listen: { label: "Listen", title: "With phrasebreak", file: "phrased.wav", enabled: true },
  "listen-alone": { label: "Hear the engine alone", title: "The engine alone", file: "alone.wav", enabled: false },
};

const players = new Map();
let hasEngine = false;
let playing;

export function setUp(speaks, currentResult) {
  hasEngine = speaks;
  byId("listen-alone").hidden = !speaks;
  byId("no-engine").hidden = speaks;
  for (const id of Object.keys(KINDS)) byId(id).onclick = () => toggle(id, currentResult());
}

export const canPlay = () => hasEngine || voice.canSpeak;

// The sound of an earlier result must not outlive it.
export function forget() {
  stop();
  for (const player of players.values()) URL.revokeObjectURL(player.src);
  players.clear();
  byId("players").replaceChildren();
}

function stop() {
  playing?.abort();
  markSpoken(null);
  for (const [id, { label }] of Object.entries(KINDS)) byId(id).textContent = label;
}

async function toggle(id, result) {
  const wasPlaying = byId(id).textContent === "Stop";
  stop();
  if (wasPlaying) return;
  const { signal } = (playing = new AbortController());
  byId(id).textContent = "Stop";
  report(null);
  try {
    await (hasEngine ? play(id, result, signal) : voice.speak(result.words, signal));
  } catch (error) {
    if (!signal.aborted) report(error);
  }
  if (!signal.aborted) stop();
}

async function play(id, result, signal) {
  const player = players.get(id) ?? (await fetchPlayer(id, result, signal));
  signal.addEventListener("abort", () => player.pause());
  player.currentTime = 0;
  await player.play();
  await new Promise((resolve) => player.addEventListener("pause", resolve, { once: true }));
}

async function fetchPlayer(id, { request, words }, signal) {
  const { title, file, enabled } = KINDS[id];
  const { text, ...phrasing } = { ...request, enabled };
  for (const name of WRITING_OPTIONS) delete phrasing[name];
  const sound = wave.read(await audio({ input: text, phrasing }, signal));
  signal.throwIfAborted();
  const src = URL.createObjectURL(sound.blob);
  const player = element("audio", { controls: true, src, ariaLabel: title });
  player.onplay = () => players.forEach((other) => other !== player && other.pause());
  if (enabled) follow(player, wave.wordStarts(sound, words));
  const link = element("a", { href: src, download: file }, "Download");
  const figure = element("figure", {}, element("figcaption", {}, `${title} `, link), player);
  byId("players")[enabled ? "prepend" : "append"](figure);
  players.set(id, player);
  return player;
}

function follow(player, starts) {
  const mark = () => {
    markSpoken(player.paused ? null : starts.findLastIndex((start) => start <= player.currentTime));
    if (!player.paused) requestAnimationFrame(mark);
  };
  player.addEventListener("playing", mark);
}
