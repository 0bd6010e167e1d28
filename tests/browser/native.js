// The native program, built beforehand by `cargo build` or `cargo test`.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const target = fileURLToPath(new URL("../../target/", import.meta.url));
export const scratch = `${target}tmp/browser/`;
mkdirSync(scratch, { recursive: true });

export const native = (...args) => execFileSync(`${target}debug/farwood`, args, { encoding: "utf8", maxBuffer: 1 << 28 });
