// The page's elements, its failure message, and the queue of events that the game polls.

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
export const screen = /** @type {HTMLCanvasElement} */ (element("glcanvas"));
export let failed = false;

export const CONTEXT_LOST = "The browser has taken the graphics context away. Reload to go on from your last save.";

/** The address of one of this build's files.
 * @param {string} name */
export const versioned = (name) => `${name}?v=${document.documentElement.dataset.build}`;

/** The cap on frames, and when the next is due, in milliseconds. */
export const pacing = { interval: 0, due: 0 };

/** Runs a frame at once, whatever the cap. */
export function frameNow() {
  pacing.due = 0;
  wasm_exports.frame();
}

/** Covers the canvas with a message, as plain text. The first failure is the cause, so it stays.
 * @param {string} message */
export function fail(message) {
  if (failed) return;
  failed = true;
  document.exitPointerLock?.();
  // A call may fail on a lost context before the browser has sent word of the loss.
  element("message").textContent = screen.getContext("webgl2")?.isContextLost() ? CONTEXT_LOST : message;
  element("progress").hidden = true;
  element("ways").hidden = element("cover").hidden = false;
}

/** @param {unknown} cause */
export const stop = (cause) => fail(`Farwood has stopped: ${cause instanceof Error ? cause.message : cause}`);

/** What the game has yet to hear, each as a kind and its text. @type {string[]} */
export const news = [];
/** @param {string} text */
export const tell = (text) => void news.push(`notice\0${text}`);

export let insets = [0, 0, 0, 0];

/** Notches are known only to style sheets, so the cover's border is made as wide as they are. */
export function measureInsets() {
  const style = getComputedStyle(element("cover"));
  insets = [style.borderLeftWidth, style.borderTopWidth, style.borderRightWidth, style.borderBottomWidth].map(parseFloat);
}

/** Hands the player a file.
 * @param {string} name
 * @param {Blob} contents */
export function download(name, contents) {
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
