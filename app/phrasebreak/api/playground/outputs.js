// What can be copied: the text for an engine, its chunks, and the curl command.

import { button, byId, copy, element } from "./dom.js";
import { curlCommand } from "./service.js";

function chunk({ text, rendered }, at) {
  const shown = element("pre", {}, rendered);
  const sizes = `${[...text].length} characters, ${new Blob([rendered]).size} bytes as written`;
  const name = `chunk ${at + 1}`;
  const action = button({ onclick: () => copy(shown, name) }, `Copy ${name}`);
  return element("li", {}, element("div", { className: "row small" }, action, sizes), shown);
}

export function show(result) {
  const { rendered = "", chunks = [], skipped = [] } = result?.prediction ?? {};
  const parts = skipped.map(({ kind, start, end }) => `${kind} at characters ${start} to ${end}`);
  byId("skipped").textContent = `Skipped: ${parts.join("; ")}.`;
  byId("skipped").hidden = !parts.length;
  byId("rendered").textContent = rendered;
  byId("chunks").replaceChildren(...chunks.map(chunk));
  byId("curl").textContent = result ? curlCommand(result.request) : "";
}
