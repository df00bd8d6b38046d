// Run from the top of the repository, as `npm run lint` does.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["static/js/*.js"], languageOptions: { globals: { ...globals.browser, htmx: "readonly" } } },
  { files: ["tests/browser/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
