import js from "@eslint/js";
import globals from "globals";

const loader = { GL: "readonly", importObject: "readonly", UTF8ToString: "readonly", wasm_memory: "writable", wasm_exports: "writable" };

export default [
  js.configs.recommended,
  { files: ["assets/web/host/*.js"], languageOptions: { globals: { ...globals.browser, ...loader } } },
  { files: ["assets/web/worker/*.js"], languageOptions: { globals: globals.serviceworker } },
  { files: ["tests/browser/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
