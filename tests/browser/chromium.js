// Real Chromium, and the ways in which the tests work a page in it.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "./site.js";

/** In milliseconds. Only a hang takes this long. */
const PATIENCE = 120_000;

let browser, close;
export let site;

before(async () => {
  ({ site, close } = await serve());
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
});
after(async () => {
  await browser.close();
  close();
});

/** Runs in the page, and drops the draws of the world but not of the HUD. A software renderer spends most of a test on them. */
function skipWorld() {
  const gl = WebGL2RenderingContext.prototype;
  const { linkProgram, useProgram, drawElementsInstanced } = gl;
  const ofWorld = new WeakSet();
  let isSkipped = false;
  gl.linkProgram = function (program) {
    if (this.getAttachedShaders(program).some((shader) => this.getShaderSource(shader).includes("#define SHADOWS"))) ofWorld.add(program);
    linkProgram.call(this, program);
  };
  gl.useProgram = function (program) {
    isSkipped = ofWorld.has(program);
    useProgram.call(this, program);
  };
  gl.drawElementsInstanced = function (...args) {
    if (!isSkipped) drawElementsInstanced.apply(this, args);
  };
}

/** Opens the page for one test, which sees the world only if it is `drawn`. `faults` gathers errors, warnings and requests to anywhere else, and `said` the game's own notes. */
export async function visit(t, query, { prepare, drawn = false, from = site, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 400, height: 300 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  t.after(() => context.close());
  const page = await context.newPage();
  const [faults, said] = [[], []];
  page.on("console", (line) => line.type() === "info" && said.push(line.text()));
  page.setDefaultTimeout(PATIENCE);
  // Taking a screenshot makes the driver remark on its own speed.
  page.on("console", (line) => ["error", "warning"].includes(line.type()) && !/GPU stall/.test(line.text()) && faults.push(line.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(new URL(from).origin) || faults.push(request.url()));
  if (!drawn) await context.addInitScript(skipWorld);
  await prepare?.(page);
  await page.goto(from + query);
  return { page, faults, said };
}

export async function play(t, query, options) {
  const visited = await visit(t, query, options);
  await visited.page.waitForSelector("#cover", { state: "hidden" });
  return visited;
}

export const frames = (page, count) =>
  page.evaluate(async (left) => {
    while (left--) await new Promise(requestAnimationFrame);
  }, count);

/** Tries a check in each frame until it passes. Unlike `waitForFunction`'s, it runs here and may be asynchronous. */
export async function until(page, check) {
  for (const began = Date.now(); !(await check()); await frames(page, 1)) assert.ok(Date.now() - began < PATIENCE, `${check} never held`);
}

/** The link that the L key copies. */
export async function link(page) {
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  await page.evaluate(() => navigator.clipboard.writeText("no link"));
  await page.keyboard.press("l");
  await frames(page, 3);
  await until(page, async () => (await copied()).startsWith("http"));
  return new URL(await copied());
}

/** Waits until the link has a value, as it does once a world has been made. */
export const linksTo = (page, name, value) => until(page, async () => (await link(page)).searchParams.get(name) === value);

export const numbers = async (page, name) => (await link(page)).searchParams.get(name).split(",").map(Number);
export const locked = (page, wanted) => page.waitForFunction((is) => Boolean(document.pointerLockElement) === is, wanted);
export const message = async (page) => (await page.waitForSelector("#ways"), page.textContent("#message"));

export const PHONE = { viewport: { width: 360, height: 640 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

/** Puts a finger on the page, moves it through some points, and lifts it. */
export async function finger(page, ...points) {
  const touches = await page.context().newCDPSession(page);
  for (const [n, [x, y]] of points.entries()) {
    await touches.send("Input.dispatchTouchEvent", { type: n ? "touchMove" : "touchStart", touchPoints: [{ x, y }] });
    await frames(page, 6);
  }
  await touches.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await frames(page, 2);
}

export const saved = (page, name = "forest-42") => page.evaluate((key) => JSON.parse(localStorage.getItem(key)), `farwood/${name}.json`);

/** Drops files on the canvas. Each is a name and an array of bytes. */
export const drop = (page, named) =>
  page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of all) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, named);
