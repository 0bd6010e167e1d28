// Answers the requests of src/platform/web.rs.
import { keepAwake, lockPointer } from "./input.js";
import { download, element, fail, failed, insets, news, pacing, screen, tell } from "./page.js";
import { gallery, postcard } from "./pictures.js";
import { dropped, load, savedNames, setAside, store } from "./storage.js";

/** Some mail programs leave a link's ampersands escaped. */
const parameters = new URLSearchParams(location.search.replaceAll("&amp;", "&"));

let args = [...parameters].map(([name, value]) => `--${name}=${value}`.replaceAll("\0", " "));
let printed = "";
let refusal = "";

/** Runs a command that prints, and returns what it printed.
 * @param {string[]} command
 * @param {() => void} query */
export function runCommand(command, query) {
  args = command;
  printed = refusal = "";
  query();
  if (refusal) throw new Error(refusal);
  return printed;
}

/** @param {string[]} words Each parameter's name and then its value. */
async function share(words) {
  const encoded = words.map((word) => encodeURIComponent(word).replace(/%2C|%3A/g, decodeURIComponent));
  const link = new URL(`?${encoded.map((word, n) => word + "=&"[n % 2]).join("").slice(0, -1)}`, location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    tell("Link to this view copied");
  } catch {
    // An embedded page has no address bar of its own.
    if (window !== window.top) return tell(`The link to this view is ${link}`);
    history.replaceState(null, "", link);
    tell("The link to this view is in the address bar");
  }
}

/** Takes a view that has been used out of the address, so that a reload does not jump back to it. */
function forgetView() {
  const used = ["at", "look", "time", "weather", "season", ...(parameters.has("at") ? ["world", "seed"] : [])];
  const search = String(new URLSearchParams([...parameters].filter(([name]) => !used.includes(name))));
  try {
    history.replaceState(null, "", Object.assign(new URL(location.href), { search }));
  } catch {
    // A sandboxed frame may not change its address.
  }
}

const toggleFullscreen = async () =>
  document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();

/** What the game may ask for. Each answers with text or bytes, or with nothing.
 * @type {Record<string, (...words: string[]) => string | Uint8Array<ArrayBuffer> | null | void>} */
const verbs = {
  arguments: () => args.map((arg) => `${arg}\0`).join(""),
  fail,
  log: (message) => console.info(`farwood: ${message}`),
  progress: (doing, share) => {
    if (failed) return;
    element("message").textContent = `${doing}…`;
    element("progress").setAttribute("value", share);
  },
  grab: (wanted) => lockPointer(wanted === "true"),
  awake: (wanted) => keepAwake(wanted === "true"),
  news: () => news.shift(),
  file: () => dropped.shift(),
  pick: () => element("picker").click(),
  print: (text) => void (printed += text),
  refuse: (message) => void (refusal = message),
  phone: () => (matchMedia("(pointer: coarse)").matches ? "yes" : null),
  renderer: () => {
    const about = screen.getContext("webgl2")?.getExtension("WEBGL_debug_renderer_info");
    return about && String(screen.getContext("webgl2")?.getParameter(about.UNMASKED_RENDERER_WEBGL));
  },
  ready: () => {
    element("cover").hidden = !failed;
    forgetView();
  },
  size: (width, height) => void Object.assign(screen.style, { width: `${width}px`, height: `${height}px` }),
  pace: (seconds) => void (pacing.interval = 1000 * Number(seconds)),
  gallery,
  names: savedNames,
  download: (name, text) => download(name, new Blob([text], { type: "application/json" })),
  load,
  store,
  aside: setAside,
  share: (...words) => void share(words),
  fullscreen: () => void toggleFullscreen().catch(() => tell("This browser does not allow fullscreen here")),
  // The dialogue waits for the game's frame to end, because events may arrive while it is open.
  prompt: (question) => void setTimeout(() => news.push(`answer\0${prompt(question) ?? ""}`)),
  postcard,
};

/** @param {Imports} env */
export function answerRequests(env) {
  let answer = new Uint8Array();
  env.farwood_news = () => news.length;
  env.farwood_inset = (side) => insets[side];
  env.farwood_ask = (pointer, length) => {
    const [verb, ...words] = new TextDecoder().decode(new Uint8Array(wasm_memory.buffer, pointer, length)).split("\0");
    const given = verbs[verb](...words);
    answer = given instanceof Uint8Array ? given : new TextEncoder().encode(given ?? "");
    return given === null || given === undefined ? -1 : answer.length;
  };
  // Only miniquad's own panic hook logs, in the moment before the game's replaces it.
  env.console_log = (pointer) => fail(`Farwood has stopped on a fault of its own: ${UTF8ToString(pointer)}`);
  env.farwood_answer = (pointer) => new Uint8Array(wasm_memory.buffer, pointer, answer.length).set(answer);
}
