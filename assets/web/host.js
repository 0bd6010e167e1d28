// Runs the game in the page. miniquad's gl.js supplies WebGL and input; this mends the places where it
// falls short of WebGL2, answers the requests of src/game/host/web.rs, and says so when anything goes wrong.
"use strict";

(() => {
  const MODULE = "farwood.wasm";
  const STORAGE_PREFIX = "farwood/";
  /** Parameters that other sites add to links. */
  const TRACKING = /^(utm_.*|fbclid|gclid|ref)$/;
  const moduleBytes = Number(document.currentScript?.dataset.bytes);

  /** @param {string} id */
  const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const screen = /** @type {HTMLCanvasElement} */ (element("glcanvas"));
  let failed = false;

  /** Covers the canvas with a message, as plain text. The first failure is the cause, so it stays.
   * @param {string} message */
  function fail(message) {
    if (failed) return;
    failed = true;
    document.exitPointerLock?.();
    element("message").textContent = message;
    element("progress").hidden = true;
    element("ways").hidden = element("cover").hidden = false;
  }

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

  let args = [...new URLSearchParams(location.search)]
    .filter(([name]) => !TRACKING.test(name))
    .map(([name, value]) => `--${name || "?"}=${value}`.replaceAll("\0", " "));
  let printed = "";
  let refusal = "";
  /** What the game has yet to hear, each as a kind and its text. @type {string[]} */
  const news = [];
  /** @param {string} text */
  const tell = (text) => void news.push(`notice\0${text}`);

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

  /** No map within the game's limits needs more, and the page must hold it twice. */
  const LARGEST_FILE = 600e6;
  /** The bytes of the dropped files that the game has yet to fetch. @type {Uint8Array<ArrayBuffer>[]} */
  const dropped = [];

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

  function takeFiles() {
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

  const toggleFullscreen = async () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();

  let insets = [0, 0, 0, 0];

  /** Notches are known only to style sheets, so the cover's border is made as wide as they are. */
  function measureInsets() {
    const style = getComputedStyle(element("cover"));
    insets = [style.borderLeftWidth, style.borderTopWidth, style.borderRightWidth, style.borderBottomWidth].map(parseFloat);
  }

  /** Shaders by their text, with their programs, which were begun before miniquad asked for them.
   * @type {Map<string | null, { shader: WebGLShader, program: WebGLProgram }>} */
  const begun = new Map();

  /** miniquad waits for each program before it starts the next. Begun all at once, they are compiled on
   * as many cores as the browser will use, while the game paints its textures.
   * @param {string[]} texts The vertex shader's and the fragment shader's. */
  function beginProgram(...texts) {
    const context = /** @type {WebGL2RenderingContext} */ (screen.getContext("webgl2"));
    context.getExtension("KHR_parallel_shader_compile");
    const program = context.createProgram();
    for (const [stage, kind] of [context.VERTEX_SHADER, context.FRAGMENT_SHADER].entries()) {
      const shader = /** @type {WebGLShader} */ (context.createShader(kind));
      context.shaderSource(shader, texts[stage]);
      context.compileShader(shader);
      context.attachShader(program, shader);
      begun.set(texts[stage], { shader, program });
    }
    context.linkProgram(program);
    context.flush();
  }

  /** Hands miniquad those shaders and programs, in place of the new ones that it would compile.
   * @param {Imports} env
   * @param {WebGL2RenderingContext} context */
  function adoptPrograms(env, context) {
    const { glCompileShader, glLinkProgram } = env;
    /** @type {WebGLProgram | undefined} */
    let adopted;
    env.glCompileShader = (id) => {
      const text = context.getShaderSource(GL.shaders[id]);
      const early = begun.get(text);
      begun.delete(text);
      adopted = early?.program;
      if (!early) return glCompileShader(id);
      context.deleteShader(GL.shaders[id]);
      GL.shaders[id] = early.shader;
    };
    env.glLinkProgram = (id) => {
      if (!adopted) return glLinkProgram(id);
      context.deleteProgram(GL.programs[id]);
      GL.programs[id] = adopted;
      GL.populateUniformTable(id);
    };
  }

  /** What the game may ask for. Each answers with text or bytes, or with nothing.
   * @type {Record<string, (...words: string[]) => string | Uint8Array<ArrayBuffer> | null | void>} */
  const verbs = {
    arguments: () => args.map((arg) => `${arg}\0`).join(""),
    fail,
    log: (message) => console.info(`farwood: ${message}`),
    program: beginProgram,
    grab: (wanted) => lockPointer(wanted === "true"),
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
    ready: () => void (element("cover").hidden = !failed),
    size: (width, height) => void Object.assign(screen.style, { width: `${width}px`, height: `${height}px` }),
    load: (name) => stored(() => localStorage.getItem(STORAGE_PREFIX + name)),
    store: (name, text) => stored(() => localStorage.setItem(STORAGE_PREFIX + name, text) ?? ""),
    aside: (name) =>
      stored(() => {
        let number = 1;
        const aside = () => `${STORAGE_PREFIX}${name}.kept-${number}`;
        while (localStorage.getItem(aside()) !== null) number++;
        localStorage.setItem(aside(), localStorage.getItem(STORAGE_PREFIX + name) ?? "");
        localStorage.removeItem(STORAGE_PREFIX + name);
        return `${aside()} in localStorage`;
      }),
    share: (...words) => void share(words),
    fullscreen: () => void toggleFullscreen().catch(() => tell("This browser does not allow fullscreen here")),
    // The dialogue waits for the game's frame to end, because events may arrive while it is open.
    prompt: (question) => void setTimeout(() => news.push(`answer\0${prompt(question) ?? ""}`)),
    screenshot: () =>
      screen.toBlob((picture) => {
        if (!picture) return;
        const href = URL.createObjectURL(picture);
        Object.assign(document.createElement("a"), { href, download: "farwood.png" }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      }),
  };

  /** @param {Imports} env */
  function answerRequests(env) {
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

  /** Plays what the game mixes, piece after piece. The last moments of what is queued always fade, unless more
   * comes in time, so a late frame or a hidden tab makes no click.
   * @param {Imports} env */
  function playSound(env) {
    const [RATE, FADE, MARGIN] = [48_000, 0.015, 0.012];
    /** @type {{ context: AudioContext, fader: GainNode } | undefined} */
    let audio;
    /** The sample at which the queue ends. */
    let end = 0;
    // A browser allows sound only from the player's own act. Where there is no Web Audio, the game is silent.
    const wake = async () => {
      if (!audio) {
        const context = new AudioContext({ sampleRate: RATE });
        audio = { context, fader: new GainNode(context, { gain: 0 }) };
        audio.fader.connect(context.destination);
      }
      await audio.context.resume();
    };
    for (const act of ["mousedown", "touchend", "keydown"]) window.addEventListener(act, () => wake().catch(() => {}), true);
    env.farwood_queued = () => (audio?.context.state === "running" ? Math.max(end - audio.context.currentTime * RATE, 0) : -1);
    env.farwood_play = (pointer, count) => {
      if (!audio) return;
      const { context, fader } = audio;
      const samples = new Float32Array(wasm_memory.buffer, pointer, 2 * count);
      const buffer = context.createBuffer(2, count, RATE);
      for (const side of [0, 1]) buffer.getChannelData(side).forEach((_, n, into) => (into[n] = samples[2 * n + side]));
      if (end / RATE - FADE > context.currentTime + MARGIN) {
        fader.gain.cancelScheduledValues((end - 1) / RATE - FADE);
      } else {
        end = Math.ceil((context.currentTime + MARGIN + FADE) * RATE);
        fader.gain.setValueAtTime(0, end / RATE).linearRampToValueAtTime(1, end / RATE + FADE / 3);
      }
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(fader);
      source.start(end / RATE);
      end += count;
      fader.gain.setValueAtTime(1, end / RATE - FADE).linearRampToValueAtTime(0, end / RATE);
    };
  }

  /** gl.js was written for WebGL1.
   * @param {Imports} env
   * @param {WebGL2RenderingContext} context */
  function mendGraphics(env, context) {
    const { glTexImage2D, glRenderbufferStorageMultisample } = env;
    const DEPTH_COMPONENT32 = 0x81a7;
    env.glDepthMask = (flag) => context.depthMask(Boolean(flag));
    env.glTexImage2D = (target, level, format, width, height, ...rest) =>
      format === context.DEPTH_COMPONENT
        ? context.texImage2D(target, level, context.DEPTH_COMPONENT24, width, height, 0, format, context.UNSIGNED_INT, null)
        : glTexImage2D(target, level, format, width, height, ...rest);
    env.glRenderbufferStorageMultisample = (target, samples, format, ...size) =>
      glRenderbufferStorageMultisample(target, samples, format === DEPTH_COMPONENT32 ? context.DEPTH_COMPONENT24 : format, ...size);
  }

  /** Opens the menu, lets go of every key, and saves. */
  const pause = () => wasm_exports.focus(false);

  let pointerWanted = false;
  const pointerRefused = () => void (pointerWanted && news.push("refused\0"));

  /** @param {boolean} wanted */
  function lockPointer(wanted) {
    pointerWanted = wanted;
    // Some browsers throw, some reject, some raise pointerlockerror, and some have no such function.
    if (wanted) (async () => screen.requestPointerLock())().catch(pointerRefused);
    else if (document.pointerLockElement) document.exitPointerLock();
  }

  function mendInput() {
    // WebKit grants the pointer, the clipboard and fullscreen only inside the handler of the player's own
    // act. These run after gl.js has passed the event on, and give the game a frame there to ask in.
    const frame = () => wasm_exports.frame();
    screen.addEventListener("mousedown", () => document.pointerLockElement || frame());
    screen.addEventListener("touchend", frame);
    screen.addEventListener("keydown", (event) => {
      if (event.code === "F11") event.preventDefault();
      if (!event.repeat && ["KeyL", "F11", "Enter", "NumpadEnter"].includes(event.code)) frame();
    });
    // gl.js passes a Cmd chord as the bare key. The game is told of Cmd alone, which lets go of every key.
    const [LEFT_SUPER, SUPER_HELD] = [343, 8];
    for (const kind of /** @type {const} */ (["keydown", "keypress"])) {
      const filter = (/** @type {KeyboardEvent} */ event) => {
        if (!event.metaKey || event.target !== screen) return;
        event.stopPropagation();
        wasm_exports.key_down(LEFT_SUPER, SUPER_HELD, false);
      };
      window.addEventListener(kind, filter, true);
    }
    // A drag may end outside the canvas.
    window.addEventListener("mouseup", (event) => event.target === screen || wasm_exports.mouse_up(0, 0, 0));
    window.addEventListener("resize", measureInsets);
  }

  function pauseWhenLeft() {
    screen.addEventListener("blur", pause);
    document.addEventListener("pointerlockchange", () => pointerWanted && !document.pointerLockElement && pause());
    document.addEventListener("pointerlockerror", pointerRefused);
    screen.addEventListener("pointerdown", () => screen.focus());
    screen.addEventListener("contextmenu", (event) => event.preventDefault());
    // A hidden page gets no more frames, and may never be shown again, so it is given one to save in.
    document.addEventListener("visibilitychange", () => {
      if (!document.hidden) return;
      pause();
      wasm_exports.frame();
    });
  }

  /** Fetches the module, moving the progress bar as it comes. */
  async function download() {
    const response = await fetch(MODULE);
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    const parts = [];
    for (let part, bytes = 0; !(part = await reader.read()).done; ) {
      parts.push(part.value);
      bytes += part.value.length;
      element("progress").setAttribute("value", String((0.8 * bytes) / (moduleBytes || bytes)));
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

  async function start() {
    if (typeof importObject === "undefined") return fail("The download failed: gl.js. Reload to try again.");
    // Made before gl.js asks, so that these choices hold. The scene has antialiasing and depth of its own.
    const context = screen.getContext("webgl2", { alpha: false, antialias: false, depth: false, powerPreference: "high-performance" });
    if (!context) return fail("Farwood needs WebGL2, which this browser lacks or has switched off.");
    screen.addEventListener("webglcontextlost", () =>
      fail("The browser has taken the graphics context away. Reload to go on from your last save."),
    );
    let bytes;
    try {
      bytes = await download();
    } catch (error) {
      return fail(`The download failed: ${MODULE} (${error instanceof Error ? error.message : error}). Reload to try again.`);
    }
    element("message").textContent = "Growing the forest…";
    answerRequests(importObject.env);
    playSound(importObject.env);
    mendGraphics(importObject.env, context);
    adoptPrograms(importObject.env, context);
    // gl.js would ask for the pointer a frame late, and again in every frame, which undoes Esc.
    importObject.env.sapp_set_cursor_grab = () => {};
    measureInsets();
    const { instance } = await WebAssembly.instantiate(bytes, importObject);
    const game = /** @type {Exports} */ (instance.exports);
    wasm_memory = game.memory;
    const guardedCalls = Object.entries(game).map(([name, call]) => [name, typeof call === "function" ? guarded(call) : call]);
    wasm_exports = Object.fromEntries(guardedCalls);
    window.farwood = {
      run(...command) {
        [args, printed, refusal] = [command, "", ""];
        game.farwood_query();
        if (refusal) throw new Error(refusal);
        return printed;
      },
    };
    game.main();
    pauseWhenLeft();
    mendInput();
    takeFiles();
  }

  /** @param {unknown} cause */
  const stop = (cause) => fail(`Farwood has stopped: ${cause instanceof Error ? cause.message : cause}`);
  start().catch(stop);
})();
