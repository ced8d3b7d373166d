// A stand-in for Telegram's Login Widget. It draws a button, lets the visitor
// pick one of the demo's people, and goes to data-auth-url with their signed fields.
// Styles go through the CSSOM, which the host page's CSP allows.

(() => {
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  const api = new URL("api/", script.src);

  const box = document.createElement("div");
  box.style.cssText = "display:grid;gap:8px";
  const choices = document.createElement("div");
  choices.style.cssText = "display:grid;gap:6px";
  choices.ariaLive = "polite";

  /**
   * @param {string} testId
   * @param {string} label
   * @param {string} look
   * @param {() => Promise<void>} action
   */
  function button(testId, label, look, action) {
    const node = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    node.dataset.testid = testId;
    node.style.cssText = `min-height:44px;padding:0 20px;border-radius:22px;font:inherit;cursor:pointer;${look}`;
    node.addEventListener("click", () =>
      action().catch(() => choices.replaceChildren("Cannot reach the demo. Is it still running?")),
    );
    return node;
  }

  /** @param {number} id */
  async function logIn(id) {
    const response = await fetch(new URL(`people/${id}/login`, api), { method: "POST", body: "{}" });
    const target = new URL(script.dataset.authUrl ?? "", location.href);
    for (const [name, value] of new URLSearchParams((await response.json()).query))
      target.searchParams.set(name, value);
    location.assign(target);
  }

  async function offerPeople() {
    /** @type {{people: {id: number, name: string, role: string}[]}} */
    const { people } = await (await fetch(new URL("setup", api))).json();
    const look = "border:1px solid #1d74bd;background:none;color:inherit";
    choices.replaceChildren(
      ...people.map(({ id, name, role }) => {
        const choice = button("login-person", `${name} · ${role}`, look, () => logIn(id));
        choice.dataset.id = String(id);
        return choice;
      }),
    );
  }

  const look = "border:0;background:#1d74bd;color:#fff;font-weight:600";
  box.append(button("telegram-login", "Log in with Telegram", look, offerPeople), choices);
  script.after(box);
})();
