// The built site in real Chromium. The native shot needs a display.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { PNG } from "pngjs";
import { PHONE, drop, finger, frames, link, linksTo, locked, message, numbers, play, saved, site, until, visit } from "./chromium.js";
import { native, scratch } from "./native.js";
import { files } from "./site.js";

test("the whole site is at most 900 kB gzipped", () => {
  const bytes = [...files.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
  assert.ok(bytes > 100_000 && bytes <= 900_000, `${bytes}`);
});

test("heights, placements and probes are the native ones, bit for bit", async (t) => {
  const { page } = await play(t, "?size=64x64");
  const points = Array.from({ length: 300 }, (_, n) => `--at=${Math.sin(n) * 10 ** (2 + (n % 6))},${Math.cos(n * 3) * 10 ** (2 + (n % 6))}`);
  const chunks = ["0,0", "1,1", "-7,-5", "-9,8", "4,6", "31250,-31250"].map((chunk) => `--chunk=${chunk}`);
  for (const world of native("worlds").trim().split("\n").map((line) => line.split(" ")[0])) {
    // In the wilds, each far point builds a massif.
    const some = world === "wilds" ? points.slice(0, 60) : points;
    for (const command of [["height", ...some], ["place", ...chunks], ["probe", "--seed=7", ...points.slice(0, 30)]]) {
      const args = [...command, `--world=${world}`];
      assert.ok((await page.evaluate((words) => window.farwood.run(...words), args)) === native(...args), `${command[0]} in ${world}`);
    }
  }
});

test("the wilds keep their heights, trees, cabins and landmarks", async (t) => {
  const { page } = await play(t, "?size=64x64");
  const rows = (text) => text.trim().split("\n").slice(1).map((line) => line.split(","));
  const recorded = (name, seed) =>
    rows(readFileSync(new URL(`../release/wilds/${name}.csv`, import.meta.url), "utf8")).flatMap(([first, ...rest]) => (first === seed ? [rest] : []));
  for (const seed of ["42", "927", "2026"]) {
    const ask = (...args) => page.evaluate((words) => window.farwood.run(...words), [...args, "--world=wilds", `--seed=${seed}`]);
    const heights = recorded("heights", seed);
    const landmarks = recorded("landmarks", seed);
    assert.equal(await ask("height", ...heights.map(([x, z]) => `--at=${x},${z}`)), heights.map((row) => `${row[2]}\n`).join(""));
    assert.deepEqual(rows(await ask("landmarks", "--at=20000,20000", "--extent=10000")), landmarks);
    const placed = await ask("place", ...landmarks.map(([, , x, , z]) => `--chunk=${Math.floor(x / 32)},${Math.floor(z / 32)}`));
    const input = placed.match(/^(pine|oak|birch|spruce|larch|beech|cabin),.*\n/gm).join("");
    assert.equal(execFileSync("cksum", { input, encoding: "utf8" }).split(" ")[0], recorded("placements", seed)[0][2]);
  }
});

for (const view of ["at=0,0&look=245,0&time=05:10&quality=medium", "at=48,60&look=54,0&time=19:00&weather=rainy&quality=low", "world=continents&at=-265,-22.4,-41.5&look=300,0&quality=low"]) {
  test(`the picture is close to the native shot, with no errors: ${view}`, async (t) => {
    const { page, faults } = await play(t, `?${view}&utm_source=mail`, { drawn: true });
    await page.keyboard.press("h");
    await frames(page, 30);
    native("shot", `${scratch}shot.png`, "--size=400x300", ...view.split("&").map((pair) => `--${pair}`));
    const [ours, theirs] = [await page.screenshot({ path: `${scratch}page.png` }), readFileSync(`${scratch}shot.png`)].map((png) => PNG.sync.read(png).data);
    // The page's clock has run on, so clouds, leaves and waves have moved a little. No view has clouds' shadows, which would too.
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
  await page.mouse.click(200, 5);
  await locked(page, true);

  await page.goto(site);
  await page.waitForSelector("#cover", { state: "hidden" });
  assert.deepEqual(await numbers(page, "at"), stopped);
  assert.deepEqual(faults, []);
});

test("sound begins at the first click, follows on without overlap, and M mutes it", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      const start = AudioBufferSourceNode.prototype.start;
      window.pieces = [];
      AudioBufferSourceNode.prototype.start = function (when) {
        const peak = Math.max(...this.buffer.getChannelData(0).map(Math.abs));
        window.pieces.push({ from: Math.round(when * 48_000), length: this.buffer.length, peak });
        start.call(this, when);
      };
    });
  const { page, faults } = await play(t, "?size=96x64&weather=rainy", { prepare });
  await frames(page, 5);
  assert.equal(await page.evaluate(() => window.pieces.length), 0);
  await page.mouse.click(40, 30);
  await page.waitForFunction(() => window.pieces.at(-1)?.peak > 0.04);
  await page.keyboard.press("m");
  await page.waitForFunction(() => window.pieces.at(-1).peak === 0);
  const pieces = await page.evaluate(() => window.pieces);
  const gaps = pieces.slice(1).map((piece, n) => piece.from - pieces[n].from - pieces[n].length);
  // A busy machine may leave a gap between frames, but not within one.
  assert.ok(gaps.every((gap) => gap >= 0) && gaps.filter((gap) => gap === 0).length > 0.7 * gaps.length);
  assert.ok(pieces.every((piece) => piece.peak < 0.7));
  assert.deepEqual(faults, []);
});

test("on a phone, the left thumb walks and the right one looks", async (t) => {
  const { page, faults } = await play(t, "?at=52,63&look=0,0", PHONE);
  await finger(page, [90, 550], [90, 500]);
  await finger(page, [230, 300], [330, 300]);
  assert.ok((await numbers(page, "at"))[2] < 62.9);
  assert.equal((await numbers(page, "look"))[0], 30);

  await page.setViewportSize({ width: 640, height: 360 });
  await page.waitForFunction(() => document.querySelector("canvas").width === 1280);
  assert.deepEqual(faults, []);
});

test("a phone builds, flies, and changes the time, weather and seed, clear of its notch", async (t) => {
  const [top, bottom] = [47, 34];
  const prepare = async (page) => (await page.context().newCDPSession(page)).send("Emulation.setSafeAreaInsetsOverride", { insets: { top, bottom } });
  const { page, faults } = await play(t, "?at=-16,-7&look=0,0&time=09:00", { ...PHONE, prepare });
  const [build, fly, up, menu] = [[228, 594 - bottom], [314, 514 - bottom], [304, 584 - bottom], [44, 84 + top]];
  for (const button of [build, fly, up, menu]) await finger(page, button);
  await page.screenshot({ path: `${scratch}phone.png` });
  const save = await saved(page);
  assert.ok(save.raised.length === 1 && save.flying && save.feet[1] > Number(native("height", "--at=-16,-7")) + 0.3);

  // A page of the menu stands at the foot of the screen. Its header is row -1.
  const row = (n, of) => [320, 640 - bottom + 42 * (n - of)];
  for (const place of [row(4, 8), row(0, 5), row(1, 5)]) await finger(page, place);
  const { searchParams } = await link(page);
  assert.deepEqual([searchParams.get("time"), searchParams.get("weather")], ["10:00", "cloudy"]);
  page.on("dialog", (dialog) => dialog.accept("2026"));
  for (const place of [row(-1, 5), row(5, 8), [320, top + 94]]) await finger(page, place);
  await linksTo(page, "seed", "2026");
  assert.deepEqual(faults, []);
});

test("on a phone, the map pans and pinches, a tap sets a waypoint, and auto-walk sets off", async (t) => {
  const { page, faults } = await play(t, "?at=0,-20&look=0,0&quality=low", PHONE);
  await finger(page, [108, 84]);
  // The map is 1 km tall. It is dragged 64 pixels up, which is 100 m south, and then enlarged twice about its middle.
  await finger(page, [180, 400], [180, 336]);
  const touches = await page.context().newCDPSession(page);
  for (const [type, half] of [["touchStart", 50], ["touchMove", 100], ["touchEnd"]]) {
    await touches.send("Input.dispatchTouchEvent", { type, touchPoints: half ? [-1, 1].map((side) => ({ x: 180 + side * half, y: 320 })) : [] });
    await frames(page, 4);
  }
  await finger(page, [180, 448]);
  await frames(page, 60);
  await page.screenshot({ path: `${scratch}phone-map.png` });
  for (const button of [[322, 38], [244, 526]]) await finger(page, button);
  await frames(page, 20);
  await finger(page, [44, 84]);
  const { waypoint, walked } = await saved(page);
  assert.ok(Math.hypot(waypoint[0], waypoint[1] - 180) < 45 && walked > 0.5, `${waypoint} ${walked}`);
  assert.deepEqual(faults, []);
});

test("where an embedding page refuses the pointer, dragging looks", async (t) => {
  files.set("embed.html", '<body style="margin:0"><iframe sandbox="allow-scripts allow-same-origin" src=".?look=90,0" style="border:0;width:400px;height:300px">');
  t.after(() => files.delete("embed.html"));
  const { page } = await visit(t, "embed.html");
  await page.frames()[1].waitForSelector("#cover", { state: "hidden" });
  await page.mouse.move(100, 150);
  await page.mouse.down();
  for (const x of [100, 101, 150, 201]) {
    await frames(page, 4);
    await page.mouse.move(x, 150);
  }
  await page.mouse.up();
  await page.mouse.move(300, 150);
  const [yaw] = await numbers(page, "look");
  assert.ok(yaw >= 120 && yaw < 121, `${yaw}`);
});

test("a link that cannot be copied goes in the address bar", async (t) => {
  const prepare = (page) => page.addInitScript(() => (navigator.clipboard.writeText = () => Promise.reject(new Error("refused"))));
  const { page } = await play(t, "?size=64x64&seed=5", { prepare });
  await page.keyboard.press("l");
  await page.waitForURL(/world=forest&seed=5&at=/);
});

test("Cmd chords and other scripts' errors do not disturb play, and F11 fills the screen", async (t) => {
  const { page } = await play(t, "?at=52,63&look=0,0");
  await page.evaluate(() => void setTimeout(() => null.elsewhere));
  await page.keyboard.press("Meta+f");
  await page.keyboard.press("Meta+3");
  await frames(page, 5);
  await page.keyboard.press("F11");
  await page.waitForFunction(() => document.fullscreenElement);
  await page.keyboard.press("Escape");
  await frames(page, 3);
  const { flying, weather_target } = await saved(page);
  assert.deepEqual([flying, weather_target, await page.isHidden("#cover")], [false, 0, true]);
});

test("paused, it draws no more of the world until the menu changes it", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      const draw = WebGL2RenderingContext.prototype.drawElementsInstanced;
      WebGL2RenderingContext.prototype.drawElementsInstanced = function (...args) {
        window.instanced = (window.instanced ?? 0) + Number(args[4] > 1);
        draw.apply(this, args);
      };
    });
  const { page } = await play(t, "?quality=low", { prepare });
  const drawsIn = async (count) => {
    await page.evaluate(() => (window.instanced = 0));
    await frames(page, count);
    return page.evaluate(() => window.instanced);
  };
  await page.keyboard.press("Escape");
  // It draws on until nothing is missing from the view.
  await until(page, async () => (await drawsIn(10)) === 0);
  assert.equal(await drawsIn(10), 0);
  await page.setViewportSize({ width: 420, height: 300 });
  await page.waitForFunction(() => window.instanced > 0);
});

test("the first frame's programs are linked under a progress bar, and the rest are linked and drawn in play", async (t) => {
  const watch = (gl, { getExtension, getProgramParameter, linkProgram, useProgram, drawElementsInstanced } = gl) => {
    const COMPLETION_STATUS_KHR = 0x91b1;
    const seen = (window.seen = { linked: [], drawn: new Set(), shares: new Set() });
    let current, finishedAt;
    // This driver finishes one program a frame. A real one may finish them all during one slow frame.
    gl.getExtension = function (name) {
      return name === "KHR_parallel_shader_compile" ? { COMPLETION_STATUS_KHR } : getExtension.call(this, name);
    };
    gl.getProgramParameter = function (program, name) {
      if (name !== COMPLETION_STATUS_KHR) return getProgramParameter.call(this, program, name);
      const isFirst = finishedAt !== document.timeline.currentTime;
      finishedAt = document.timeline.currentTime;
      return isFirst;
    };
    gl.linkProgram = function (program) {
      const text = this.getAttachedShaders(program).map((shader) => this.getShaderSource(shader)).join();
      if (text.includes("#define SHADOWS")) seen.linked.push({ program, text, early: !document.querySelector("#cover").hidden });
      linkProgram.call(this, program);
    };
    gl.useProgram = function (program) {
      useProgram.call(this, (current = program));
    };
    gl.drawElementsInstanced = function (...args) {
      seen.drawn.add(current);
      if (!document.querySelector("#cover").hidden) seen.shares.add(document.querySelector("progress").value);
      drawElementsInstanced.apply(this, args);
    };
  };
  const prepare = (page) => page.addInitScript(`(${watch})(WebGL2RenderingContext.prototype)`);
  const { page, faults } = await play(t, "?quality=low&size=96x64", { prepare, drawn: true });
  await page.waitForFunction(() => window.seen.linked.some(({ text }) => text.includes("#define UPSCALE")));
  await page.waitForFunction(() => window.seen.linked.every(({ program }) => window.seen.drawn.has(program)));
  const { all, distinct, early, shares } = await page.evaluate(({ linked, shares } = window.seen) => ({
    all: linked.length,
    distinct: new Set(linked.map(({ text }) => text)).size,
    early: linked.filter(({ early }) => early).length,
    shares: shares.size,
  }));
  assert.ok(all === distinct && early > 10 && early < 0.6 * all && shares > early / 2, `${early} of ${all}, ${distinct}, ${shares}`);
  assert.deepEqual(faults, []);
});

test("a GPU gets anisotropic filtering, stores no multisamples, and has no buffer overwritten while in use", async (t) => {
  const watch = (gl, { getParameter, texParameteri, invalidateFramebuffer, blitFramebuffer, bufferSubData } = gl) => {
    const [UNMASKED_RENDERER, MAX_ANISOTROPY, INSTANCE_BYTES] = [0x9246, 0x84fe, 48];
    const seen = (window.seen = { anisotropic: 0, bilinear: 0, resolves: [], gaps: [] });
    const lastWritten = new Map();
    let [frame, calls] = [0, ""];
    gl.getParameter = function (name) {
      return name === UNMASKED_RENDERER ? "A graphics card" : getParameter.call(this, name);
    };
    gl.texParameteri = function (target, name, value) {
      seen.anisotropic += Number(name === MAX_ANISOTROPY && value > 1);
      seen.bilinear += Number(value === this.LINEAR_MIPMAP_NEAREST);
      texParameteri.call(this, target, name, value);
    };
    gl.blitFramebuffer = function (...args) {
      calls += " resolve";
      frame++;
      blitFramebuffer.apply(this, args);
    };
    gl.invalidateFramebuffer = function (target, [attachment]) {
      if (attachment === this.DEPTH_ATTACHMENT) calls = "depth";
      else seen.resolves.push(`${calls} colour`);
      invalidateFramebuffer.call(this, target, [attachment]);
    };
    gl.bufferSubData = function (target, offset, data) {
      const buffer = this.getParameter(this.ARRAY_BUFFER_BINDING);
      // The HUD's vertices are macroquad's, and have another size.
      const isOurs = target === this.ARRAY_BUFFER && this.getBufferParameter(target, this.BUFFER_USAGE) === this.DYNAMIC_DRAW;
      if (isOurs && data.length % INSTANCE_BYTES === 0) {
        if (lastWritten.has(buffer)) seen.gaps.push(frame - lastWritten.get(buffer));
        lastWritten.set(buffer, frame);
      }
      bufferSubData.call(this, target, offset, data);
    };
  };
  const prepare = (page) => page.addInitScript(`(${watch})(WebGL2RenderingContext.prototype)`);
  const { page, faults } = await play(t, "?quality=medium&size=96x64", { prepare });
  await page.waitForFunction(() => window.seen.resolves.length > 12);
  const { anisotropic, bilinear, resolves, gaps } = await page.evaluate(() => window.seen);
  assert.ok(anisotropic > 5 && bilinear === 0);
  assert.deepEqual([...new Set(resolves)], ["depth resolve colour"]);
  assert.ok(gaps.length > 100 && Math.min(...gaps) >= 3, `${Math.min(...gaps)}`);
  assert.deepEqual(faults, []);
});

for (const latency of [0.06, 0.2]) {
  test(`sound has no dropout behind a device buffer of ${latency} s`, async (t) => {
    const watch = (latencyHint) => {
      const { start } = AudioBufferSourceNode.prototype;
      const seen = (window.seen = { judged: 0, dropouts: 0 });
      window.AudioContext = class extends AudioContext {
        constructor(options) {
          super({ ...options, latencyHint });
          seen.latency = this.baseLatency;
        }
      };
      // A busy machine may starve any queue, so only pieces that follow a second of prompt frames are judged.
      let [last, lateAt, end] = [0, 0, 0];
      requestAnimationFrame(function note() {
        if (performance.now() - last > 60) lateAt = performance.now();
        last = performance.now();
        requestAnimationFrame(note);
      });
      AudioBufferSourceNode.prototype.start = function (when) {
        if (end > 0 && performance.now() - lateAt > 1000) {
          seen.judged += this.buffer.duration;
          seen.dropouts += Number(when > end + 1e-4 || when < this.context.currentTime);
        }
        end = when + this.buffer.duration;
        start.call(this, when);
      };
    };
    const { page } = await play(t, "?size=64x64&quality=low", { prepare: (page) => page.addInitScript(watch, latency) });
    // Paused frames are quick, and their silence is queued like any sound.
    await page.keyboard.press("Escape");
    await page.waitForFunction(() => window.seen.judged > 8);
    const seen = await page.evaluate(() => window.seen);
    assert.ok(seen.latency > 0.7 * latency && seen.dropouts === 0, JSON.stringify(seen));
  });
}

test("raw mouse input is asked for, and plain input where that is refused", async (t) => {
  const watch = ({ requestPointerLock } = Element.prototype) => {
    window.asked = [];
    Element.prototype.requestPointerLock = function (options) {
      window.asked.push(Boolean(options?.unadjustedMovement));
      return options?.unadjustedMovement ? Promise.reject(new DOMException("", "NotSupportedError")) : requestPointerLock.call(this);
    };
  };
  const { page, faults } = await play(t, "?size=96x64", { prepare: (page) => page.addInitScript(`(${watch})()`) });
  await page.mouse.click(40, 30);
  await locked(page, true);
  assert.deepEqual([await page.evaluate(() => window.asked), faults], [[true, false], []]);
});

test("the clock follows the animation's timestamps, and an iPhone is told that the sound is media", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      // By these timestamps, every frame takes a quarter of a second.
      const request = window.requestAnimationFrame;
      const frames = new Map();
      window.stamps = frames;
      window.requestAnimationFrame = (callback) => request((time) => callback(frames.get(time) ?? frames.set(time, 250 * frames.size).get(time)));
      navigator.audioSession = { type: "auto" };
    });
  const { page } = await play(t, "?size=64x64&quality=low&time=10:00", { prepare });
  const minutes = async () => (await link(page)).searchParams.get("time").split(":").reduce((hours, part) => 60 * hours + Number(part), 0);
  const count = () => page.evaluate(() => window.stamps.size);
  const [outerStart, before, innerStart] = [await count(), await minutes(), await count()];
  await frames(page, 60);
  const [innerEnd, after, outerEnd] = [await count(), await minutes(), await count()];
  assert.ok(after - before >= (innerEnd - innerStart) / 4 - 1 && after - before <= (outerEnd - outerStart) / 4 + 1, `${after - before}`);
  assert.equal(await page.evaluate(() => navigator.audioSession.type), "playback");
});

test("a tab keeps the cabin that another tab has saved", async (t) => {
  const { page } = await play(t, "?size=64x64&quality=low&at=-16,-7&look=0,0");
  const other = await page.context().newPage();
  await other.goto(`${site}?size=64x64&quality=low&at=30,-40&look=0,0`);
  await other.waitForSelector("#cover", { state: "hidden", timeout: 120_000 });
  for (const [count, tab] of [other, page].entries()) {
    await tab.keyboard.press("b");
    await frames(tab, 3);
    await tab.keyboard.press("Escape");
    await tab.waitForFunction((wanted) => JSON.parse(localStorage.getItem("farwood/forest-42.json"))?.raised.length === wanted, count + 1);
  }
});

for (const [extra, refuse] of Object.entries({
  antialiasing: (gl) => (gl.renderbufferStorageMultisample = () => {}),
  // As Direct3D does with a vertex shader that it dislikes.
  shadows: (gl, { shaderSource } = gl) =>
    (gl.shaderSource = function (shader, text) {
      shaderSource.call(this, shader, text.includes("#define SHADOWS 1") && text.includes("shadow_map") ? "refused" : text);
    }),
  reflections: (gl, { shaderSource } = gl) =>
    (gl.shaderSource = function (shader, text) {
      shaderSource.call(this, shader, text.includes("#define REFLECTION\n") ? "refused" : text);
    }),
})) {
  test(`a driver that refuses ${extra} is told of once, and the lake is still drawn`, async (t) => {
    const prepare = (page) => page.addInitScript(`(${refuse})(WebGL2RenderingContext.prototype)`);
    const { page, said } = await play(t, "?at=0,0&look=245,0&time=12:00&quality=medium", { prepare, drawn: true });
    await frames(page, 8);
    assert.deepEqual(said, [`farwood: The graphics driver refused ${extra}, so there will be none`]);
    const { data } = PNG.sync.read(await page.screenshot());
    const pixel = (x, y) => data.subarray(4 * (400 * y + x));
    const [water, grass] = [pixel(20, 215), pixel(380, 290)];
    assert.ok(water[2] > water[0] + 10 && grass[1] > grass[2] + 15, `${water.subarray(0, 3)} ${grass.subarray(0, 3)}`);
  });
}

test("dropped and picked files open, with the native heights", async (t) => {
  native("export", `${scratch}land.png`, "--world=island", "--size=129");
  native("export", `${scratch}peak.raw`, "--world=mountains", "--size=65");
  const { page, faults, said } = await play(t, "?quality=low");
  const arrived = async (name) => {
    said.length = 0;
    await until(page, async () => (await page.keyboard.press("l"), said.some((line) => line.includes(`no link to ${name}`))));
    await page.evaluate(() => navigator.clipboard.writeText("no link"));
    await page.keyboard.press("l");
    await frames(page, 4);
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "no link");
    const height = await page.evaluate((world) => window.farwood.run("height", "--at=9,9", `--world=${world}`), name);
    assert.equal(height, native("height", "--at=9,9", `--world=${scratch}${name}`));
  };
  await drop(page, ["land.png", "land.json"].map((name) => [name, [...readFileSync(scratch + name)]]));
  await arrived("land.json");
  for (const [name, bytes] of [["cut.png", [137, 80, 78, 71]], ["notes.txt", [...Buffer.from("Buy milk")]]]) {
    await drop(page, [[name, bytes]]);
    await until(page, () => said.some((line) => line.includes("not a heightmap, a world file, a postcard or a backup") && line.includes(name)));
  }
  await arrived("land.json");

  const chooser = page.waitForEvent("filechooser");
  for (const key of ["Escape", "ArrowUp", "ArrowUp", "ArrowUp", "Enter", "ArrowDown", "ArrowDown", "Enter"]) await frames(page, 3).then(() => page.keyboard.press(key));
  await (await chooser).setFiles(`${scratch}peak.raw`);
  await arrived("peak.raw");
  assert.deepEqual(faults, []);
});

test("a damaged save is kept aside", async (t) => {
  const { page } = await play(t, "?size=64x64", { prepare: (page) => page.addInitScript(() => localStorage.setItem("farwood/forest-42.json", "{")) });
  assert.equal(await page.evaluate(() => localStorage.getItem("farwood/forest-42.json.kept-1")), "{");
});

test("a bad parameter is shown as text", async (t) => {
  for (const [query, expected] of [["time=<img src=x>", /time "<img src=x>"/], ["world=../x.json", /drop it on the page/], ["world=iland", /unknown world/]]) {
    const { page } = await visit(t, `?${query}`);
    assert.match(await message(page), expected);
    assert.equal(await page.locator("img").count(), 0);
  }
});

test("no WebGL2, a failed download, a lost context and a panic each get a message", async (t) => {
  const failing = [
    [(page) => page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null)), /WebGL2/],
    ...["farwood.wasm", "gl.js"].map((name) => [(page) => page.route(`**/${name}*`, (route) => route.fulfill({ status: 404 })), /download failed/]),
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
