// The built site in Firefox and in WebKit, with a real mouse and keyboard. It needs a display.
import assert from "node:assert/strict";
import { execFileSync, execSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "./native.js";
import { files, serve } from "./site.js";

/** Runs in the page, which no driver is attached to, and posts how things stand. */
function report() {
  let copied = null;
  const write = navigator.clipboard.writeText.bind(navigator.clipboard);
  navigator.clipboard.writeText = (text) => write(text).then(() => void (copied = text));
  setInterval(() => {
    const [ready, message] = [document.getElementById("cover").hidden, document.getElementById("message").textContent];
    const body = JSON.stringify({ ready, message, copied, locked: Boolean(document.pointerLockElement) });
    fetch("report", { method: "POST", body });
  }, 200);
}
files.set("index.html", `${files.get("index.html")}<script>(${report})()</script>`);

const ENGINES = {
  Firefox(home) {
    writeFileSync(`${home}/user.js`, 'user_pref("webgl.force-enabled", true); user_pref("termsofuse.bypassNotification", true);');
    return ["firefox-esr", "--profile", home, "--kiosk"];
  },
  WebKit: () => ["dbus-run-session", execSync("ls /usr/lib/*/webkit2gtk-*/MiniBrowser", { encoding: "utf8" }).split("\n")[0], "--geometry=900x700"],
};

const xdotool = (words) => execFileSync("xdotool", words.split(" "));

for (const [engine, command] of Object.entries(ENGINES)) {
  test(`${engine} takes the mouse, turns, walks and copies a link`, async (t) => {
    let page = {};
    const { site, close } = await serve((state) => (page = state));
    const home = `${scratch}${engine}`;
    rmSync(home, { recursive: true, force: true });
    mkdirSync(home);
    const start = ([program, ...args]) => spawn(program, args, { detached: true, stdio: "ignore", env: { ...process.env, HOME: home } });
    const running = [start(["openbox", "--replace", "--startup", `touch '${home}/managed'`])];
    t.after(async () => {
      xdotool("keyup w");
      running.forEach((child) => process.kill(-child.pid));
      close();
      await sleep(1000);
    });
    /** Repeats an act until the page passes a test. Only a hang takes as long as the limit. */
    async function until(act, done) {
      for (const began = Date.now(); !done(); await sleep(700)) {
        assert.ok(Date.now() - began < 180_000, `${done} never held of ${JSON.stringify(page)}`);
        if (act) xdotool(act);
      }
    }
    const copied = (name, axis) => Number(page.copied && new URL(page.copied).searchParams.get(name).split(",")[axis]);

    // The manager may never show a window that opens while it is starting.
    await until("", () => existsSync(`${home}/managed`));
    running.push(start([...command(home), `${site}?at=52,63&look=0,0&size=400x300`]));
    await until("", () => page.ready);
    await until("search --onlyvisible --name ^Farwood windowactivate mousemove --window %1 200 220 click 1", () => page.locked);
    xdotool("keydown w");
    await until("key l", () => page.copied && copied("at", 2) < 62);
    xdotool("keyup w");
    await until("mousemove_relative 25 0 key l", () => copied("look", 0) > 5 && copied("look", 0) < 180);
    assert.ok(page.locked, "no click opened the menu");
    await until("key Escape", () => !page.locked);
  });
}
