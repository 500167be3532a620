// Calls the service. Every failure becomes a sentence that says what to do.

import { byId } from "./dom.js";

const LOST = "The service cannot be reached. Check that it is running and that you are online, then try again.";
const NO_KEY = "This service needs a key. Type it in the Key field.";
const WRONG_KEY = "That key is wrong. Check it with whoever runs this service.";
const notOurs = (status) =>
  `Something between you and the service answered in its place (status ${status}). Wait a moment and try again.`;

async function send(route, body, signal) {
  const key = byId("key").value.trim();
  if (/[^ -~]/.test(key)) throw new Error(WRONG_KEY);
  const headers = { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
  const request = body && { method: "POST", headers, body: JSON.stringify(body), signal };
  const response = await fetch(route, request).catch(() => Promise.reject(new Error(LOST)));
  if (response.ok) return response;
  const problem = await response.json().catch(() => null);
  if (problem?.code === "unauthorized") throw new Error(key ? WRONG_KEY : NO_KEY);
  throw new Error(problem?.code ? problem.detail : notOurs(response.status));
}

export async function call(route, body, signal) {
  const response = await send(route, body, signal);
  return response.json().catch((error) => {
    throw new Error(error instanceof SyntaxError ? notOurs(response.status) : LOST);
  });
}

export async function audio(body, signal) {
  const response = await send("v1/audio/speech", { ...body, response_format: "wav" }, signal);
  if (!response.headers.get("Content-Type")?.startsWith("audio/")) throw new Error(notOurs(response.status));
  return response.arrayBuffer().catch(() => {
    throw new Error("The audio broke off. Check that the speech engine is running, then try again.");
  });
}

export function curlCommand(request) {
  const key = byId("key-field").hidden ? "" : ' -H "Authorization: Bearer $PHRASEBREAK_API_KEY"';
  const body = JSON.stringify(request).replaceAll("'", "'\\''");
  return `curl ${new URL("predict", location.href)}${key} -d '${body}'`;
}
