// That nothing is lost: visits, backups and the waypoint. And the menu and the HUD on players' own devices.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { PNG } from "pngjs";
import { PHONE, drop, finger, frames, link, linksTo, numbers, play, saved, site, until } from "./chromium.js";
import { scratch } from "./native.js";

async function open(page, query) {
  await page.goto(site + query);
  await page.waitForSelector("#cover", { state: "hidden" });
}

/** Presses keys, with frames between them. The arrows go without their prefix. */
async function press(page, keys) {
  for (const key of keys.split(" ")) {
    await page.keyboard.press(/^(Up|Down|Left|Right)$/.test(key) ? `Arrow${key}` : key);
    await frames(page, 3);
  }
}

const withSettings = (settings) => (page) =>
  page.addInitScript((text) => (localStorage["farwood/settings.json"] ??= text), JSON.stringify({ version: 4, quality: "low", ...settings }));
const isAt = (page, x) => until(page, async () => (await numbers(page, "at"))[0] === x);

test("a link with a place is a visit, which leaves the player's own walk alone", async (t) => {
  // With no walk of their own, the first link becomes it.
  const { page, faults, said } = await play(t, "?seed=7&at=52,63&time=08:00&season=autumn&mc_eid=1&amp;wether=rainy&size=200x150");
  assert.equal(page.url(), `${site}?mc_eid=1&wether=rainy&size=200x150`);
  assert.match(said.join(), /"mc_eid" is ignored.*did you mean "weather"/);
  await press(page, "Escape");
  const own = await saved(page, "forest-7");

  const friend = "?world=forest&seed=7&at=-16,-7&look=0,0&time=22:00&season=winter";
  await open(page, friend);
  assert.deepEqual([page.url(), (await link(page)).searchParams.get("season")], [site, "winter"]);
  await press(page, "f Escape");
  const { feet, hour, season, flying } = await saved(page, "forest-7");
  assert.deepEqual([feet, hour, season, flying], [own.feet, own.hour, "autumn", false]);
  await press(page, "Down Enter");
  await isAt(page, 52);

  await open(page, "?world=hills&at=30,-40");
  await press(page, "Escape");
  await open(page, "");
  assert.deepEqual([(await link(page)).searchParams.get("seed"), (await numbers(page, "at"))[0]], ["7", 52]);
  // Back to the last visit, and stay.
  await press(page, "Escape Down Enter");
  await isAt(page, 30);
  await page.evaluate(() => document.querySelector("canvas").blur());
  await frames(page, 3);
  await page.focus("canvas");
  await press(page, "Down Down Enter");
  await open(page, "");
  assert.deepEqual([(await link(page)).searchParams.get("world"), (await numbers(page, "at"))[0]], ["hills", 30]);
  assert.deepEqual(faults, []);
});

test("what is found on a visit is kept", async (t) => {
  const { page } = await play(t, "?at=52,-63&quality=low");
  await press(page, "Escape");
  await open(page, "?at=-16,-7&look=0,0&quality=low");
  await press(page, "b Escape");
  const { raised, feet } = await saved(page);
  assert.deepEqual([raised.length, feet[0]], [1, 52]);
});

test("a waypoint is saved as it is set, and auto-walk keeps the screen awake", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      window.locks = 0;
      navigator.wakeLock.request = async () => (window.locks++, { release: () => window.locks-- });
    });
  const { page, faults } = await play(t, "?at=0,-20&quality=low", { prepare });
  await press(page, "Tab");
  await page.mouse.click(200, 110);
  await frames(page, 2);
  assert.equal((await saved(page)).waypoint.length, 2);
  for (const [key, locks] of [["Tab", 0], ["r", 1], ["Escape", 0]]) {
    await press(page, key);
    assert.equal(await page.evaluate(() => window.locks), locks);
  }
  assert.deepEqual(faults, []);
});

test("storage is asked to persist, and a backup restores it only once it is sound and agreed to", async (t) => {
  const watch = (page) => page.addInitScript(() => (navigator.storage.persist = async () => (window.persists = true)));
  const { page } = await play(t, "?seed=7&at=52,63&quality=low", { prepare: watch });
  const download = page.waitForEvent("download");
  await press(page, "Escape Up Up Enter Up Up Enter");
  const bytes = [...readFileSync(await (await download).path())];
  assert.ok(await page.evaluate(() => window.persists));

  const { page: other, said, faults } = await play(t, "?seed=7&at=5,6&quality=low");
  await drop(other, [["farwood-backup.json", bytes.slice(0, -9)]]);
  await until(other, () => said.some((line) => line.includes("nothing is changed")));
  for (const [keys, x] of [["Enter", 5], ["Down Enter", 52]]) {
    await drop(other, [["farwood-backup.json", bytes]]);
    await frames(other, 10);
    assert.equal((await saved(other, "forest-7")).feet[0], 5);
    await other.screenshot({ path: `${scratch}restore.png` });
    await press(other, keys);
    await isAt(other, x);
  }
  assert.deepEqual(faults, []);
});

test("a seed can be pasted, and Ctrl, an arrow and the slash can be bound", async (t) => {
  const { page, faults } = await play(t, "?at=52,63&quality=low");
  await page.evaluate(() => navigator.clipboard.writeText(" 2026\n"));
  await press(page, "Escape Up Up Up Enter Control+v Enter");
  await linksTo(page, "seed", "2026");
  await press(page, "Escape Down Down Enter Down Down Down Enter Slash Down Enter Up Down Down Down Enter Control Escape Enter");
  await until(page, async () => (await saved(page, "settings"))?.keys.sprint);
  assert.deepEqual((await saved(page, "settings")).keys, { forward: "/", back: "Up", sprint: "Ctrl" });
  assert.deepEqual(faults, []);
});

test("a raw pad's trigger never turns the view, and its stick still walks", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      window.axes = [0, 0, -1, 0.6, 0, -1];
      navigator.getGamepads = () => [{ index: 0, id: "raw", mapping: "", axes: window.axes, buttons: Array(11).fill({ pressed: false, value: 0 }) }];
    });
  const { page } = await play(t, "?at=52,63&look=0,0&quality=low", { prepare });
  for (const pull of [-1, 0, 1, 0, -1]) {
    await page.evaluate((value) => (window.axes = [0, -1, value, -value, 0, -1]), pull);
    await frames(page, 6);
  }
  assert.deepEqual(await numbers(page, "look"), [0, 0]);
  assert.ok((await numbers(page, "at"))[2] < 62.8);
});

test("the text size's arrows stay under a finger", async (t) => {
  const { page } = await play(t, "?seed=42", { ...PHONE, prepare: withSettings({}) });
  // The menu stands at the foot of the screen.
  const row = (n, of) => [320, 640 + 42 * (n - of)];
  for (const place of [[44, 84], row(6, 8), ...Array(4).fill(row(3, 10)), [180, 20], [44, 84]]) await finger(page, place);
  const { text_size, volume, fov } = await saved(page, "settings");
  assert.deepEqual([text_size, volume, fov], [1.8, 1, 70]);
});

for (const [width, height] of [[640, 360], [568, 320], [320, 568]]) {
  test(`at ${width}x${height} with the largest text, no name or hint lies over a control`, async (t) => {
    const viewport = { width, height };
    const isFlat = (pixel, ground) => pixel.every((byte, n) => Math.abs(byte - ground[n]) < 3);
    // The world is not drawn, so whatever differs from the corner is the HUD's.
    const pictures = async (query, isDone) => {
      const { page } = await play(t, query, { ...PHONE, viewport, deviceScaleFactor: 1, prepare: withSettings({ text_size: 1.8, seen_hint: true }) });
      const all = [];
      await frames(page, 3);
      await until(page, async () => (all.push(PNG.sync.read(await page.screenshot({ path: `${scratch}hud-${width}-${all.length}.png` })).data), isDone(page)));
      return all;
    };
    const [controls] = await pictures("?at=0,-20", () => true);
    const pixel = (data, n) => [...data.subarray(4 * n, 4 * n + 3)];
    let [covered, added] = [0, 0];
    // The name has come and gone by the first save.
    for (const arrival of await pictures("?at=55,62", async (page) => (await frames(page, 30), saved(page)))) {
      for (let n = 0; n < width * height; n++) {
        // The counts and the little map differ from place to place.
        const varies = n / width < 55 || (n % width > width - 160 && n / width < 160);
        const differs = !varies && !isFlat(pixel(arrival, n), pixel(controls, n));
        if (isFlat(pixel(controls, n), pixel(controls, 0))) added += Number(differs);
        else covered += Number(differs);
      }
    }
    assert.ok(added > 3000 && covered === 0, `${added} ${covered}`);
  });
}
