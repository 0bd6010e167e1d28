// The built site in real Chromium, served from a sub-path on loopback. The native shot needs a display.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import test, { after, before } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { native, scratch, target } from "./native.js";

const FOLDER = "/games/far/wood/";
const files = new Map(readdirSync(`${target}web`).map((name) => [name, readFileSync(`${target}web/${name}`)]));
const server = createServer((request, response) => {
  const name = new URL(request.url, "http://localhost").pathname.replace(FOLDER, "") || "index.html";
  // Like the plainest static host, it knows no type for wasm.
  const type = { html: "text/html", js: "text/javascript" }[name.split(".").pop()] ?? "application/octet-stream";
  response.writeHead(files.has(name) ? 200 : 404, { "content-type": type }).end(files.get(name));
});
let browser, site;

before(async () => {
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  site = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
});
after(async () => {
  await browser.close();
  server.close();
});

/** Opens the page for one test. `faults` gathers errors, warnings and requests to anywhere else. */
async function visit(t, query, { prepare, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 400, height: 300 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  t.after(() => context.close());
  const page = await context.newPage();
  const faults = [];
  page.setDefaultTimeout(120_000);
  // Taking a screenshot makes the driver remark on its own speed.
  page.on("console", (line) => ["error", "warning"].includes(line.type()) && !/GPU stall/.test(line.text()) && faults.push(line.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(site) || faults.push(request.url()));
  await prepare?.(page);
  await page.goto(site + query);
  return { page, faults };
}

async function play(t, query, options) {
  const visited = await visit(t, query, options);
  await visited.page.waitForSelector("#cover", { state: "hidden" });
  return visited;
}

const frames = (page, count) =>
  page.evaluate(async (left) => {
    while (left--) await new Promise(requestAnimationFrame);
  }, count);

/** The link that the L key copies. */
async function link(page) {
  await page.keyboard.press("l");
  await frames(page, 3);
  return new URL(await page.evaluate(() => navigator.clipboard.readText()));
}

const numbers = async (page, name) => (await link(page)).searchParams.get(name).split(",").map(Number);
const locked = (page, wanted) => page.waitForFunction((is) => Boolean(document.pointerLockElement) === is, wanted);
const message = async (page) => (await page.waitForSelector("#ways"), page.textContent("#message"));

test("the whole site is at most 450 kB gzipped", () => {
  const bytes = [...files.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
  assert.ok(bytes > 100_000 && bytes <= 450_000, `${bytes}`);
});

test("heights, placements and probes are the native ones, bit for bit", async (t) => {
  const { page } = await play(t, "?size=64x64");
  const points = Array.from({ length: 300 }, (_, n) => `--at=${Math.sin(n) * 10 ** (2 + (n % 6))},${Math.cos(n * 3) * 10 ** (2 + (n % 6))}`);
  const chunks = ["0,0", "1,1", "-7,-5", "-9,8", "4,6", "31250,-31250"].map((chunk) => `--chunk=${chunk}`);
  for (const world of native("worlds").trim().split("\n").map((line) => line.split(" ")[0])) {
    for (const command of [["height", ...points], ["place", ...chunks], ["probe", "--seed=7", ...points.slice(0, 30)]]) {
      const args = [...command, `--world=${world}`];
      assert.ok((await page.evaluate((words) => window.farwood.run(...words), args)) === native(...args), `${command[0]} in ${world}`);
    }
  }
});

for (const view of ["at=0,0&look=245,0&time=12:00&quality=medium", "at=48,60&look=54,0&time=19:00&weather=rainy&quality=low", "world=continents&at=-265,-22.4,-41.5&look=300,0&quality=low"]) {
  test(`the picture is close to the native shot, with no errors: ${view}`, async (t) => {
    const { page, faults } = await play(t, `?${view}&utm_source=mail`);
    await page.keyboard.press("h");
    await frames(page, 30);
    native("shot", `${scratch}shot.png`, "--size=400x300", ...view.split("&").map((pair) => `--${pair}`));
    const [ours, theirs] = [await page.screenshot({ path: `${scratch}page.png` }), readFileSync(`${scratch}shot.png`)].map((png) => PNG.sync.read(png).data);
    // The page's clock has run on, so clouds, leaves and waves have moved a little.
    const difference = ours.reduce((sum, byte, n) => sum + Math.abs(byte - theirs[n]), 0) / (400 * 300 * 3);
    assert.ok(difference < 10, `${difference}`);
    assert.deepEqual(faults, []);
  });
}

test("keys move the player, Esc frees the pointer for good, and play resumes", async (t) => {
  const { page, faults } = await play(t, "?at=52,63&look=0,0");
  await page.keyboard.down("w");
  await frames(page, 12);
  // The key is never let go, but losing focus must.
  await page.evaluate(() => document.querySelector("canvas").blur());
  await frames(page, 12);
  await page.focus("canvas");
  await page.keyboard.press("Enter");
  await locked(page, true);
  await frames(page, 20);
  const stopped = await numbers(page, "at");
  await frames(page, 8);
  assert.ok(stopped[2] < 62.8);
  assert.deepEqual(await numbers(page, "at"), stopped);

  // A real Esc is the browser's own, and reaches the page only as the loss of the pointer.
  await page.evaluate(() => document.exitPointerLock());
  await frames(page, 20);
  await page.keyboard.press("Escape");
  await frames(page, 5);
  await locked(page, false);
  await page.mouse.click(200, 200);
  await locked(page, true);

  await page.goto(site);
  await page.waitForSelector("#cover", { state: "hidden" });
  assert.deepEqual(await numbers(page, "at"), stopped);
  assert.deepEqual(faults, []);
});

test("on a phone, the left thumb walks and the right one looks", async (t) => {
  const phone = { viewport: { width: 380, height: 640 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
  const { page, faults } = await play(t, "?at=52,63&look=0,0", phone);
  const touches = await page.context().newCDPSession(page);
  const drag = async (...points) => {
    for (const [n, [x, y]] of points.entries()) {
      await touches.send("Input.dispatchTouchEvent", { type: n ? "touchMove" : "touchStart", touchPoints: [{ x, y }] });
      await frames(page, 6);
    }
    await touches.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  await drag([90, 550], [90, 500]);
  await drag([230, 300], [330, 300]);
  assert.ok((await numbers(page, "at"))[2] < 62.9);
  assert.equal((await numbers(page, "look"))[0], 30);

  await page.setViewportSize({ width: 640, height: 380 });
  await page.waitForFunction(() => document.querySelector("canvas").width === 1280);
  assert.deepEqual(faults, []);
});

test("a damaged save is kept aside", async (t) => {
  const { page } = await play(t, "?size=64x64", { prepare: (page) => page.addInitScript(() => localStorage.setItem("farwood/forest-42.json", "{")) });
  assert.equal(await page.evaluate(() => localStorage.getItem("farwood/forest-42.json.kept-1")), "{");
});

test("a bad parameter is shown as text", async (t) => {
  for (const [query, expected] of [["seed=<img src=x>", /seed "<img src=x>"/], ["wether=rainy", /did you mean "weather"/], ["world=../x.json", /unknown world/]]) {
    const { page } = await visit(t, `?${query}`);
    assert.match(await message(page), expected);
    assert.equal(await page.locator("img").count(), 0);
  }
});

test("no WebGL2, a failed download, a lost context and a panic each get a message", async (t) => {
  const failing = [
    [(page) => page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null)), /WebGL2/],
    ...["farwood.wasm", "gl.js"].map((name) => [(page) => page.route(`**/${name}`, (route) => route.fulfill({ status: 404 })), /download failed/]),
    // macroquad panics if its own shaders do not compile.
    [(page) => page.addInitScript(() => (WebGL2RenderingContext.prototype.getShaderParameter = () => false)), /fault of its own: panic/i],
  ];
  for (const [prepare, expected] of failing) {
    assert.match(await message((await visit(t, "", { prepare })).page), expected);
  }
  const { page } = await play(t, "?size=64x64");
  await page.evaluate(() => document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext());
  assert.match(await message(page), /graphics context/);
});
