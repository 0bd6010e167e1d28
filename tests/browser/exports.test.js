// Exported models pass Khronos's glTF validator.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import validator from "gltf-validator";
import { native, scratch } from "./native.js";

for (const flags of ["--at 32,32 --extent 128", "--world continents --at 9000000,0 --size 65", "--world island --at 900,0 --size 2"]) {
  test(`a .glb is valid: ${flags}`, async () => {
    native("export", `${scratch}model.glb`, ...flags.split(" "));
    const { issues, info } = await validator.validateBytes(new Uint8Array(readFileSync(`${scratch}model.glb`)));
    assert.equal(issues.numErrors + issues.numWarnings, 0, JSON.stringify(issues.messages.slice(0, 5)));
    assert.ok(info.totalTriangleCount > 0);
  });
}
