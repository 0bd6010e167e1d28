// The service worker, which keeps the site for use offline.
//
// Each build has a cache of its own, which is made only once every file has come and has matched its hash. A page asks for
// its files by its own build's name, and the cache before this one is kept, so a page never gets parts of two builds.
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// The build fills these in. The second lists each file's SHA-256 and name, as sha256sum does.
const BUILD = "@BUILD@";
const FILES = "@FILES@";
/** Other sites may share the origin. */
const PREFIX = `farwood ${worker.registration.scope} `;

/** Fetches a file afresh, and fails unless its bytes pass a test.
 * @param {string} url
 * @param {(bytes: ArrayBuffer) => boolean | Promise<boolean>} isRight */
async function fetchChecked(url, isRight) {
  const response = await fetch(url, { cache: "no-cache" });
  const bytes = await response.arrayBuffer();
  if (!response.ok || !(await isRight(bytes))) throw new Error(`${url} is not of build ${BUILD}`);
  // Some hosts redirect index.html to its folder, and a browser will not open a page from a response that says so.
  return { url, response: new Response(bytes, { headers: response.headers }) };
}

/** @param {ArrayBuffer} bytes */
async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function install() {
  const files = FILES.split(",").map((line) => line.split(/[ *]+/));
  const fetched = await Promise.all([
    // Some hosts add to a page, so it is known by the build's name in it. itch.io refuses the folder's own address.
    fetchChecked("index.html", (bytes) => new TextDecoder().decode(bytes).includes(BUILD)),
    ...files.map(([hash, name]) => fetchChecked(`${name}?v=${BUILD}`, async (bytes) => (await sha256(bytes)) === hash)),
  ]);
  const cache = await caches.open(PREFIX + BUILD);
  await Promise.all(fetched.map(({ url, response }) => cache.put(url, response)));
  await worker.skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + BUILD);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const path = request.url.slice(worker.registration.scope.length).split(/[?#]/)[0];
  const isPage = request.mode === "navigate" && ["", "index.html"].includes(path);
  const kept = isPage ? caches.match("index.html", { cacheName: PREFIX + BUILD }) : caches.match(request);
  return (await kept) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => event.request.method === "GET" && event.respondWith(answer(event.request)));
