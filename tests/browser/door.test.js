// The way in: a first launch, gamepads, postcards, and the page with no server.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import test from "node:test";
import { PNG } from "pngjs";
import { drop, frames, link, linksTo, numbers, play, saved } from "./chromium.js";
import { scratch, target } from "./native.js";
import { files, filesIn, serve } from "./site.js";

const SMALL = { viewport: { width: 160, height: 120 } };

test("a first launch opens in the wilds", async (t) => {
  const { page, faults } = await play(t, "?utm_source=mail", SMALL);
  assert.equal((await link(page)).searchParams.get("world"), "wilds");
  assert.deepEqual(faults, []);
});

test("a gamepad that is plugged in later walks, looks, and works the menu and the map", async (t) => {
  const prepare = (page) => page.addInitScript(() => (navigator.getGamepads = () => [null, window.pad ?? null]));
  const { page, faults } = await play(t, "?at=52,63&look=0,0&time=09:00&quality=low", { prepare });
  const [A, B, SELECT, START, DOWN, RIGHT] = [0, 1, 8, 9, 13, 15];
  const hold = async (axes, button, count) => {
    const buttons = Array.from({ length: 17 }, (_, n) => ({ pressed: n === button, value: Number(n === button) }));
    await page.evaluate((pad) => (window.pad = pad), { axes, buttons, mapping: "standard" });
    await frames(page, count);
  };
  const RESTING = [0.05, -0.1, 0.1, 0];
  const press = async (...buttons) => {
    for (const button of buttons) {
      // It is down for just one frame, so that a slow machine does not make it repeat.
      await hold(RESTING, null, 2);
      await page.evaluate(async (n) => {
        window.pad.buttons[n].pressed = true;
        wasm_exports.frame(); // eslint-disable-line no-undef
        window.pad.buttons[n].pressed = false;
      }, button);
      await frames(page, 3);
    }
  };
  await hold(RESTING, null, 10);
  assert.deepEqual([(await numbers(page, "at"))[2], await numbers(page, "look")], [63, [0, 0]]);
  await hold([0, -1, 0, 0], null, 15);
  await hold([0, 0, 0.5, 0], null, 5);
  await hold(RESTING, null, 2);
  const [yaw] = await numbers(page, "look");
  assert.ok((await numbers(page, "at"))[2] < 62.8 && yaw > 1 && yaw < 180, `${yaw}`);

  await press(START, DOWN, DOWN, DOWN, DOWN, A, DOWN, RIGHT);
  await page.screenshot({ path: `${scratch}pad-menu.png` });
  await press(B, B, SELECT);
  await hold([1, 0, 0, 0], null, 12);
  await press(A);
  await page.screenshot({ path: `${scratch}pad-map.png` });
  await press(B, START);
  const { waypoint, feet, weather_target } = await saved(page);
  assert.ok(weather_target === 1 && waypoint[0] > feet[0] + 50, `${weather_target} ${waypoint}`);
  assert.deepEqual(faults, []);
});

test("a postcard is a true PNG, and dropping it leads back to its view", async (t) => {
  const { page, faults } = await play(t, "?world=hills&seed=5&at=30,-40&look=140,-3&season=winter&quality=low", { ...SMALL, drawn: true });
  const download = page.waitForEvent("download");
  await page.keyboard.press("p");
  const bytes = readFileSync(await (await download).path());
  const { width, data } = PNG.sync.read(bytes);
  assert.ok(width === 160 && new Set(data).size > 100);
  const taken = (await link(page)).searchParams;

  const { page: other } = await play(t, "?quality=low", SMALL);
  await drop(other, [["card.png", [...bytes]]]);
  await linksTo(other, "world", "hills");
  const arrived = (await link(other)).searchParams;
  for (const name of ["seed", "at", "look", "season"]) assert.equal(arrived.get(name), taken.get(name));
  assert.deepEqual(faults, []);
});

test("a cap on the frame rate leaves frames out", async (t) => {
  const settings = { version: 3, quality: "low", sensitivity: 1, invert_y: false, fov: 70, frame_cap: 10, seen_hint: true, world: "forest" };
  const count = (text, { clear } = WebGL2RenderingContext.prototype) => {
    localStorage.setItem("farwood/settings.json", text);
    window.drawnAt = [];
    WebGL2RenderingContext.prototype.clear = function (mask) {
      // The timeline stands still within a frame, however long that takes.
      if (window.drawnAt.at(-1) !== document.timeline.currentTime) window.drawnAt.push(document.timeline.currentTime);
      clear.call(this, mask);
    };
  };
  const { page } = await play(t, "?size=64x64", { prepare: (page) => page.addInitScript(count, JSON.stringify(settings)) });
  await page.keyboard.press("Escape");
  await frames(page, 200);
  const times = await page.evaluate(() => window.drawnAt.slice(-12));
  assert.ok(times.at(-1) - times[0] > 10 * 100, `${times}`);
});

const isKept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

async function reload(page) {
  await page.reload();
  await page.waitForSelector("#cover", { state: "hidden" });
  return page.evaluate(() => document.documentElement.dataset.build);
}

test("the site's zip plays from a host that forbids its folder, can be installed, and reloads with its server stopped", async (t) => {
  rmSync(`${scratch}unzipped`, { recursive: true, force: true });
  execFileSync("unzip", ["-q", `${target}dist/farwood-web.zip`, "-d", `${scratch}unzipped`]);
  const { site: from, close } = await serve(null, filesIn(`${scratch}unzipped`), "");
  t.after(close);
  const { page, faults } = await play(t, "index.html?quality=low", { from, ...SMALL, drawn: true });
  await isKept(page);
  const { installabilityErrors } = await (await page.context().newCDPSession(page)).send("Page.getInstallabilityErrors");
  assert.deepEqual(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"), []);
  close();
  await reload(page);
  assert.ok(new Set(PNG.sync.read(await page.screenshot()).data).size > 100);
  assert.deepEqual(faults, []);
});

test("a new build replaces the kept one, but not while only half of it is there", async (t) => {
  const served = new Map(files);
  const { site: from, close } = await serve(null, served);
  t.after(close);
  const { page } = await play(t, "?size=64x64&quality=low", { from });
  await isKept(page);
  const old = await page.evaluate(() => document.documentElement.dataset.build);
  /** Has the browser look for a new worker, and gives the state in which that ends. */
  const update = () =>
    page.evaluate(async () => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      while (!["redundant", "activated"].includes(installing.state)) await new Promise((next) => (installing.onstatechange = next));
      return installing.state;
    });

  const host = `${files.get("host.js")}window.isNew = true;`;
  const [before, after] = [files.get("host.js"), host].map((text) => createHash("sha256").update(text).digest("hex"));
  for (const name of ["index.html", "sw.js"]) served.set(name, `${files.get(name)}`.replaceAll(old, "newer").replace(before, after));
  assert.deepEqual([await update(), await reload(page)], ["redundant", old]);
  served.set("host.js", host);
  assert.deepEqual([await update(), await reload(page), await page.evaluate(() => window.isNew)], ["activated", "newer", true]);
});
