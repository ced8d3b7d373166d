// Package demopage is the demo's Telegram client: a web page on which a visitor
// chats with the bot, opens the Mini App and pays, as any of the given people.
// Whoever can load it can act as them all, so serve it on loopback only.
//
// Mounted at /demo/ on the Mini App's own origin, it serves:
//
//	/demo/                     the page; ?start=X sends /start X, and #ID picks a person
//	/demo/telegram-web-app.js  a stand-in for Telegram's Mini App script
//	/demo/telegram-widget.js   a stand-in for the Login Widget
//
// The Mini App must allow frame-ancestors 'self', and a page with the widget
// connect-src 'self'.
//
// # Test ids
//
// Controls carry a data-testid. Where one repeats, a second attribute tells which.
//
//	people      person[data-id][data-role], unread
//	guide       scenario[data-id], narration, tab-chat and tab-guide (narrow screens only)
//	chat        start, message[data-id][data-from=bot|me], reply, inline-button[data-text],
//	            reply-button[data-text], input, send, commands, command[data-command],
//	            menu-button, toast
//	Mini App    open-app, app-frame, app-back, app-close, main-button
//	dialogs     dialog[data-kind=pay|contact|write-access|confirm|alert],
//	            dialog-accept, dialog-cancel, dialog-error
//	widget      telegram-login, login-person[data-id]
//
// # The Mini App without the page
//
// A test may open [LaunchURL] in a tab of its own and answer the request for
// Telegram's script with [WebAppScript]. The script then draws main-button and
// app-back itself, and the test plays the dialogs:
//
//	TelegramSimulator.pending("openInvoice")   // {url}, or undefined until the app asks
//	TelegramSimulator.answer("openInvoice", {status: "paid"})
//	TelegramSimulator.answer("requestContact", {ok: true, response: "..."})
//	TelegramSimulator.answer("requestWriteAccess", {ok: true})  // also showConfirm and showAlert
//	TelegramSimulator.sent                     // all that the app asked for, such as {type: "openLink", url}
package demopage
