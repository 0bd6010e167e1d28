// Downloads the game and starts it. miniquad's gl.js supplies WebGL and input, and the modules here do the rest.
import { readGamepads } from "./gamepads.js";
import { addExtensions, linkInBackground, mendGraphics } from "./graphics.js";
import { mendInput, pauseWhenLeft } from "./input.js";
import { CONTEXT_LOST, element, fail, failed, measureInsets, pacing, screen, stop, versioned } from "./page.js";
import { answerRequests, runCommand } from "./requests.js";
import { playSound } from "./sound.js";
import { takeFiles } from "./storage.js";

const MODULE = "farwood.wasm";
const moduleBytes = Number(document.currentScript?.dataset.bytes);

/** Fetches the module, moving the progress bar as it comes. */
async function fetchModule() {
  const response = await fetch(versioned(MODULE));
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  const reader = response.body.getReader();
  const parts = [];
  for (let part, bytes = 0; !(part = await reader.read()).done; ) {
    parts.push(part.value);
    bytes += part.value.length;
    element("progress").setAttribute("value", String(bytes / (moduleBytes || bytes)));
  }
  return new Blob(parts).arrayBuffer();
}

/** Catches what the game throws, and nothing of other scripts'. After a failure the game's state cannot be
 * trusted, so nothing calls into it again.
 * @param {Function} call */
const guarded = (call) => (/** @type {unknown[]} */ ...values) => {
  try {
    return failed ? undefined : call(...values);
  } catch (cause) {
    stop(cause);
  }
};

/** gl.js reads `Date.now`, whose whole milliseconds are a seventh of a frame at 144 Hz.
 * @param {Imports} env */
function keepTime(env) {
  let timestamp = performance.now();
  // This is asked for before gl.js's own callback, so it runs first in every frame.
  requestAnimationFrame(function note(time) {
    timestamp = time;
    requestAnimationFrame(note);
  });
  env.farwood_frame_time = () => timestamp / 1000;
  env.now = () => (performance.timeOrigin + performance.now()) / 1000;
}

/** Leaves out the animation frames that come too soon for the player's cap. The canvas keeps its last picture.
 * @param {() => void} frame */
const paced = (frame) => () => {
  const now = performance.now();
  // A frame that is a little early is on time, or a cap of 60 would halve a screen of 60.
  if (now < pacing.due - 0.25 * pacing.interval) return;
  pacing.due = Math.max(pacing.due, now - 0.5 * pacing.interval) + pacing.interval;
  frame();
};

/** It fails where there are no service workers: over plain HTTP, and in some embedded pages. */
const keepOffline = async () => navigator.serviceWorker.register("sw.js");

async function start() {
  if (typeof importObject === "undefined") return fail("The download failed: gl.js. Reload to try again.");
  // Made before gl.js asks, so that these choices hold. The scene has antialiasing and depth of its own.
  const context = screen.getContext("webgl2", { alpha: false, antialias: false, depth: false, powerPreference: "high-performance" });
  if (!context) return fail("Farwood needs WebGL2, which this browser lacks or has switched off.");
  screen.addEventListener("webglcontextlost", () => fail(CONTEXT_LOST));
  let bytes;
  try {
    bytes = await fetchModule();
  } catch (error) {
    return fail(`The download failed: ${MODULE} (${error instanceof Error ? error.message : error}). Reload to try again.`);
  }
  element("message").textContent = "Growing the forest…";
  answerRequests(importObject.env);
  playSound(importObject.env);
  mendGraphics(importObject.env, context);
  linkInBackground(importObject.env, context);
  addExtensions(importObject.env, context);
  keepTime(importObject.env);
  readGamepads(importObject.env);
  // gl.js would ask for the pointer a frame late, and again in every frame, which undoes Esc.
  importObject.env.sapp_set_cursor_grab = () => {};
  measureInsets();
  const { instance } = await WebAssembly.instantiate(bytes, importObject);
  const game = /** @type {Exports} */ (instance.exports);
  wasm_memory = game.memory;
  const guardedCalls = Object.entries(game).map(([name, call]) => [name, typeof call === "function" ? guarded(call) : call]);
  wasm_exports = Object.fromEntries(guardedCalls);
  wasm_exports.frame = paced(wasm_exports.frame);
  window.farwood = { run: (...command) => runCommand(command, game.farwood_query) };
  game.main();
  pauseWhenLeft();
  mendInput();
  takeFiles();
  keepOffline().catch(() => console.debug("farwood: this page will not work offline"));
}

start().catch(stop);
