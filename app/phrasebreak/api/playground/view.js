// Draws results. Text only ever enters the page as text nodes.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const percent = (probability) => `${Math.round(100 * probability)}%`;

function juncture(word) {
  const probability = 1 - word.probs.none;
  const bar = element("span", "bar");
  for (const level of ["major", "minor"]) {
    const part = element("span", level);
    part.style.height = percent(word.probs[level]);
    bar.append(part);
  }
  const chosen = word.break !== "none";
  const node = element("span", chosen ? "juncture chosen" : "juncture", bar);
  node.title = `${chosen ? word.break : "no"} break; a break is ${percent(probability)} likely`;
  if (chosen) {
    node.role = "img";
    node.dataset.label = percent(probability) + (word.pause_ms ? `\n${word.pause_ms} ms` : "");
  } else {
    node.ariaHidden = "true";
  }
  return node;
}

export function phrases(words) {
  const lines = [];
  let line, phrase;
  for (const word of words) {
    if (!line) lines.push((line = element("p", "")));
    if (!phrase) line.append((phrase = element("span", "phrase")), " ");
    const bar = word.break === "sentence" ? [] : [juncture(word)];
    phrase.append(element("span", "word", word.text, ...bar));
    if (word.break === "sentence") line = null;
    if (word.break === "none") phrase.append(" ");
    else phrase = null;
  }
  return lines;
}

export function parseChoice(parse, pressed, choose) {
  const share = `${(100 * Math.exp(parse.log_prob)).toPrecision(2)}%`;
  const label = parse.log_prob > -0.01 ? "100%" : parse.log_prob < -9 ? "<0.01%" : share;
  const button = element("button", "", element("b", "", label), element("span", "", parse.marked));
  button.type = "button";
  button.ariaPressed = String(pressed);
  button.addEventListener("click", () => choose(button));
  return element("li", "", button);
}

export const chunk = ({ rendered }) => element("li", "", element("pre", "", rendered));

export function skipped(parts) {
  const described = parts.map(({ kind, start, end }) => `${kind} at characters ${start} to ${end}`);
  return `Skipped: ${described.join("; ")}.`;
}
