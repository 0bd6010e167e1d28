// The native program, built beforehand with `cargo build --release`.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const target = fileURLToPath(new URL("../../target/", import.meta.url));
export const scratch = `${target}tmp/browser/`;
mkdirSync(scratch, { recursive: true });

export const native = (...args) => execFileSync(`${target}release/farwood`, args, { encoding: "utf8", maxBuffer: 1 << 28 });
