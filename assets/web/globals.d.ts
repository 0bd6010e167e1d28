// What the scripts in host/ use of miniquad's gl.js and of the wasm module, and what they add to the page.

type Imports = Record<string, (...numbers: number[]) => unknown>;

type Exports = {
  memory: WebAssembly.Memory;
  main(): void;
  frame(): void;
  focus(focused: boolean): void;
  key_up(key: number, modifiers: number): void;
  key_down(key: number, modifiers: number, repeat: boolean): void;
  mouse_up(x: number, y: number, button: number): void;
  farwood_query(): void;
};

declare var importObject: { env: Imports };
declare var GL: { shaders: WebGLShader[]; programs: WebGLProgram[]; timerQueries: WebGLQuery[]; populateUniformTable(program: number): void };
declare var wasm_memory: WebAssembly.Memory;
declare var wasm_exports: Exports;
declare function UTF8ToString(pointer: number): string;

/** Runs `height`, `probe`, `place` or `landmarks`, as in `farwood.run("height", "--at", "1,2")`, and returns its output. */
declare var farwood: { run(...command: string[]): string };

/** Safari's. */
interface Navigator {
  audioSession?: { type: string };
}
