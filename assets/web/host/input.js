// Pointer lock, the keys and gestures that browsers treat specially, and pausing when the player leaves.
import { frameNow, measureInsets, news, screen } from "./page.js";

/** Opens the menu, lets go of every key, and saves. */
const pause = () => wasm_exports.focus(false);

let pointerWanted = false;
/** Whether the browser answers a request with a promise. If so, its error event may be only about raw input. */
let promised = false;
const pointerRefused = () => void (pointerWanted && news.push("refused\0"));

/** Raw input has no acceleration, and none of the spikes that Chrome gives a fast mouse. Some systems lack it. WebKit
 * is not asked, because by the time that it has refused, the click is over and it refuses the fallback too. */
let tryRawInput = /Chrome\/|Firefox\//.test(navigator.userAgent);

/** Some browsers throw, some reject, some raise pointerlockerror, and some have no such function. */
async function requestLock() {
  if (!tryRawInput) return screen.requestPointerLock();
  try {
    const request = screen.requestPointerLock({ unadjustedMovement: true });
    promised = Boolean(request);
    await request;
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "NotSupportedError") throw error;
    tryRawInput = false;
    await screen.requestPointerLock();
  }
}

/** @param {boolean} wanted */
export function lockPointer(wanted) {
  pointerWanted = wanted;
  if (wanted) requestLock().catch(pointerRefused);
  else if (document.pointerLockElement) document.exitPointerLock();
}

let awakeWanted = false;
/** @type {Promise<WakeLockSentinel | void> | undefined} */
let wakeLock;

/** A browser lets the lock go whenever the page is hidden, and may refuse it.
 * @param {boolean} wanted */
export function keepAwake(wanted) {
  awakeWanted = wanted;
  void wakeLock?.then((lock) => lock?.release());
  wakeLock = wanted ? navigator.wakeLock?.request("screen").catch(console.debug) : undefined;
}

/** The keys that gl.js gives numbers which miniquad does not know. @type {Record<string, number>} */
const MISSED_KEYS = { Quote: 39, Slash: 47 };

export function mendInput() {
  // WebKit grants the pointer, the clipboard and fullscreen only inside the handler of the player's own
  // act. These run after gl.js has passed the event on, and give the game a frame there to ask in.
  screen.addEventListener("mousedown", () => document.pointerLockElement || frameNow());
  screen.addEventListener("touchend", frameNow);
  screen.addEventListener("keydown", (event) => {
    if (event.code === "F11" || (event.code === "Tab" && !event.shiftKey)) event.preventDefault();
    // Ctrl or Alt may be held for an action, so in play the browser gets no shortcuts.
    if (event.key === "Alt" || (document.pointerLockElement && !/^F\d/.test(event.code))) event.preventDefault();
    if (event.code in MISSED_KEYS && !event.ctrlKey) wasm_exports.key_down(MISSED_KEYS[event.code], 0, event.repeat);
    // Any key may have been given to the link or the map.
    if (!event.repeat) frameNow();
  });
  screen.addEventListener("keyup", ({ code }) => code in MISSED_KEYS && wasm_exports.key_up(MISSED_KEYS[code], 0));
  window.addEventListener("paste", (event) => news.push(`pasted\0${event.clipboardData?.getData("text") ?? ""}`), true);
  // gl.js passes a Cmd chord as the bare key. The game is told of Cmd alone, which lets go of every key.
  const [LEFT_SUPER, SUPER_HELD] = [343, 8];
  for (const kind of /** @type {const} */ (["keydown", "keypress"])) {
    const filter = (/** @type {KeyboardEvent} */ event) => {
      if (!event.metaKey || event.target !== screen) return;
      event.stopPropagation();
      wasm_exports.key_down(LEFT_SUPER, SUPER_HELD, false);
    };
    window.addEventListener(kind, filter, true);
  }
  // A drag may end outside the canvas.
  window.addEventListener("mouseup", (event) => event.target === screen || wasm_exports.mouse_up(0, 0, 0));
  window.addEventListener("resize", measureInsets);
}

export function pauseWhenLeft() {
  screen.addEventListener("blur", pause);
  document.addEventListener("pointerlockchange", () => pointerWanted && !document.pointerLockElement && pause());
  document.addEventListener("pointerlockerror", () => promised || pointerRefused());
  screen.addEventListener("pointerdown", () => screen.focus());
  screen.addEventListener("contextmenu", (event) => event.preventDefault());
  // A hidden page gets no more frames, and may never be shown again, so it is given one to save in.
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) return keepAwake(awakeWanted);
    pause();
    frameNow();
  });
}
