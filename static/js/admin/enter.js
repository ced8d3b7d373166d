// The way in: spend the bot's link, then answer with the bot's code.

import { api } from "../lib/api.js";
import { find } from "../lib/dom.js";
import { onSubmit } from "../lib/form.js";

const link = document.querySelector("form#link");

if (link instanceof HTMLFormElement) {
  const verify = find("#verify", HTMLFormElement);
  let requestId = "";

  onSubmit(link, async ({ token }) => {
    ({ requestId } = await api.post("/api/admin/enter", { token }));
    link.hidden = true;
    verify.hidden = false;
    find("#code").focus();
  });
  onSubmit(verify, async ({ code }) => {
    const { next } = await api.post("/api/admin/enter/verify", { requestId, code });
    location.replace(next);
  });
}
