// What the card and panel layouts do: sign out, switch language, close menus.

import { ApiError, createClient } from "./lib/api.js";
import { toastError } from "./lib/toast.js";

// A client of its own, so that a page's "signed out" screen does not catch a sign-out.
const client = createClient();

async function signOut() {
  try {
    await client.post("/api/auth/logout");
  } catch (error) {
    const alreadyOut = error instanceof ApiError && error.status === 401;
    if (!alreadyOut) return toastError(error);
  }
  location.assign("/login");
}

/** @param {Node | null} [keep] a node whose menu stays open */
function closeMenus(keep = null) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu.contains(keep)) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary")?.focus();
    menu.removeAttribute("open");
  }
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  closeMenus(target);
  if (target.closest("[data-sign-out]")) signOut();

  // Switching language keeps the rest of the address, such as a handoff's token.
  const link = target.closest("a[data-language]");
  if (link instanceof HTMLAnchorElement) {
    const url = new URL(location.href);
    url.searchParams.set("lang", link.hreflang);
    url.hash = "";
    link.href = url.href;
  }
});

document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") closeMenus();
});
