import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const nodeGlobals = { process: "readonly", console: "readonly", URL: "readonly" };

const refuse = (files, regex, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});

/** Each layer of the provider may import only those before it. */
const LAYERS = ["core", "rules", "zuora", "remote", "lifecycle", "pulumi"];
const IO = "^(axios|node:(?!crypto|util).*)$";
const layers = LAYERS.map((layer, index) => {
  const later = `^(\\.\\./)+(${[...LAYERS.slice(index + 1), "tooling", "index", "sdk", "gitops", "sheets", "emulator"].join("|")})(/|$)`;
  const isPure = index < LAYERS.indexOf("zuora");
  return refuse(
    [`provider/${layer}/**`],
    isPure ? `${later}|${IO}` : later,
    "See the layout in docs/architecture.md.",
  );
});

const CORE = "arguments|dates|errors|fields|json|lists|money|pulumi|render|report|review|tenant|text";
const FOR_GITOPS = [`core/(${CORE})`, "rules", "tooling"];

export default defineConfig(
  { ignores: ["dist/", "**/node_modules/"] },
  js.configs.recommended,
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: nodeGlobals } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  {
    files: ["test/**/*.ts"],
    extends: [tseslint.configs.recommended],
    rules: { "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] },
  },
  ...layers,
  refuse(
    ["gitops/**"],
    `/provider/(?!(${FOR_GITOPS.join("|")})$)`,
    "Export it from provider/rules/index.ts or provider/tooling.ts.",
  ),
  refuse(
    ["sheets/**"],
    "/provider/(?!core/|rules$)|^@pulumi/",
    "Reading a sheet needs no engine and no network.",
  ),
  refuse(
    ["emulator/**"],
    "/(provider|sdk|gitops|sheets)(/|$)",
    "The emulator must not share a mistake with the provider.",
  ),
);
