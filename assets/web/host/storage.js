// Saves in localStorage, and files that the player drops or picks.
import { element, news, tell } from "./page.js";

const STORAGE_PREFIX = "farwood/";

/** Runs a request to localStorage, which may be full or forbidden.
 * @param {() => string | null} request */
function stored(request) {
  try {
    const value = request();
    return value === null ? null : `+${value}`;
  } catch (error) {
    return `-${error instanceof Error ? error.message : error}`;
  }
}

/** @param {string} name */
export const load = (name) => stored(() => localStorage.getItem(STORAGE_PREFIX + name));

// A browser may clear the storage of a site that has not asked it to persist. It is asked once there is something to
// lose. Firefox is not, since it would put the question to the player, in a dialog that takes the keyboard.
let shouldAskToPersist = !navigator.userAgent.includes("Firefox/");

/** @param {string} name
 * @param {string} text */
export function store(name, text) {
  if (shouldAskToPersist) navigator.storage?.persist?.().catch(console.debug);
  shouldAskToPersist = false;
  return stored(() => localStorage.setItem(STORAGE_PREFIX + name, text) ?? "");
}

/** The names of what is stored, one a line. */
export const savedNames = () =>
  stored(() => Object.keys(localStorage).flatMap((key) => (key.startsWith(STORAGE_PREFIX) ? key.slice(STORAGE_PREFIX.length) : [])).join("\n"));

/** Moves a save to a name that is free.
 * @param {string} name */
export const setAside = (name) =>
  stored(() => {
    let number = 1;
    const aside = () => `${STORAGE_PREFIX}${name}.kept-${number}`;
    while (localStorage.getItem(aside()) !== null) number++;
    localStorage.setItem(aside(), localStorage.getItem(STORAGE_PREFIX + name) ?? "");
    localStorage.removeItem(STORAGE_PREFIX + name);
    return `${aside()} in localStorage`;
  });

/** No map within the game's limits needs more, and the page must hold it twice. */
const LARGEST_FILE = 600e6;
/** The bytes of the dropped files that the game has yet to fetch. @type {Uint8Array<ArrayBuffer>[]} */
export const dropped = [];

/** Hands files to the game all at once, so that a world file finds its heightmaps.
 * @param {FileList | null | undefined} list */
async function take(list) {
  const files = [...(list ?? [])];
  const large = files.find((file) => file.size > LARGEST_FILE);
  if (large) return tell(`${large.name} is larger than the page's limit of ${LARGEST_FILE / 1e6} MB`);
  try {
    const buffers = await Promise.all(files.map((file) => file.arrayBuffer()));
    dropped.push(...buffers.map((buffer) => new Uint8Array(buffer)));
    news.push(...files.map((file) => `dropped\0${file.name}`));
  } catch {
    tell(`Cannot read ${files.map((file) => file.name).join(", ")}`);
  }
}

export function takeFiles() {
  const picker = /** @type {HTMLInputElement} */ (element("picker"));
  picker.addEventListener("change", () => take(picker.files).then(() => (picker.value = "")));
  window.addEventListener("dragover", (event) => event.preventDefault());
  // This comes before gl.js's own handler, which would copy every file into the module for nothing.
  const drop = (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    event.stopPropagation();
    void take(event.dataTransfer?.files);
  };
  window.addEventListener("drop", drop, true);
}
