/** Saves a file that the server has made, and leaves a link for a browser that wants a click of its own. */

import { element } from "./dom.js";

/** @param {import("./dom.js").Component<{name: string, type: string, content: string}>} component */
export default function ({ data, parentElement }) {
  if (parentElement.querySelector("a")) return; // a change of theme calls this again
  const bytes = Uint8Array.from(atob(data.content), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: data.type }));
  const link = element("a", { href, download: data.name }, data.name);
  parentElement.append(element("p", { class: "sl-saved", role: "status" }, "Saved as ", link));
  link.click();
}
