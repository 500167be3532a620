// Text only ever enters the page as text nodes.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const button = (properties, ...children) => element("button", { type: "button", ...properties }, ...children);

export function report(error) {
  byId("error").textContent = error?.message ?? "";
  byId("error").hidden = !error;
}

export async function copy(node, name) {
  try {
    await navigator.clipboard.writeText(node.textContent);
    byId("status").textContent = `Copied the ${name}.`;
  } catch {
    // Pages served over plain HTTP from another host have no clipboard.
    node.closest("details")?.setAttribute("open", "");
    getSelection().selectAllChildren(node);
    byId("status").textContent = `The ${name} is selected below. Copy it with your keyboard.`;
  }
}
