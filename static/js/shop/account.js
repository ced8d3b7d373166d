// The Account tab, which the account's own module draws.

import { h } from "../lib/dom.js";
import { accountScreens, host } from "./shop.js";

/** @type {import("./router.js").Render} */
export async function render() {
  const container = h("div", { class: "stack loose" });
  await (await accountScreens()).settings(container, host);
  return container;
}
