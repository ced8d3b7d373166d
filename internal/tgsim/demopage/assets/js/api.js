// The demo server's API, and the shapes that it returns.

/**
 * @typedef {{id: number, name: string, phone: string, role: string, tips: string[]}} Person
 * @typedef {{id: string, label: string, description: string}} Scenario
 * @typedef {{name: string, username: string}} Bot
 * @typedef {Record<"light" | "dark", Record<string, string>>} Themes
 * @typedef {{bot: Bot, people: Person[], scenarios: Scenario[], links: {label: string, url: string}[], themes: Themes}} Setup
 * @typedef {{text?: string, style?: string, href?: string, children?: TextNode[]}} TextNode
 * @typedef {{text: string, data?: string, url?: string, webApp?: string, loginUrl?: string, copyText?: string, requestContact?: boolean}} Button
 * @typedef {{id: number, fromBot: boolean, kind: string, date: string, edits: number, text: string, nodes: TextNode[], buttons: Button[][]}} Message
 * @typedef {{command: string, description: string}} Command
 * @typedef {{messages: Message[], keyboard: Button[][], commands: Command[], menu: {text: string, url: string}, unread: Record<number, number>}} State
 */

/**
 * Reads path, or posts body to it.
 * @param {string} path
 * @param {object} [body]
 */
export async function request(path, body) {
  const response = await fetch(`api/${path}`, body && { method: "POST", body: JSON.stringify(body) });
  const result = await response.json();
  if (!response.ok) throw new Error(result.error);
  return result;
}
