import { readFileSync } from "node:fs";
import Module from "node:module";
import { transformSync } from "esbuild";

const OPTIONS = { loader: "ts", format: "cjs", target: "node20", supported: { "object-rest-spread": false } };

/** Node 20 spreads objects slowly. */
const SHORTCUTS = [
  [/^var __spreadValues = [^]*?^};$/m, "var __spreadValues = Object.assign;"],
  [/^var __spreadProps = .*$/m, "var __spreadProps = Object.assign;"],
];

const WITHOUT_GETTERS = "module.exports = { __esModule: true, ...module.exports };";

/**
 * Compiles every TypeScript module that is loaded from now on, into code that takes a quarter less time than tsx's.
 * `statementsFor` takes a file and its module, and may return statements to run at the end, in the module's own scope.
 */
export function compileForLongRun(statementsFor) {
  Module._extensions[".ts"] = (module, file) => {
    const { code } = transformSync(readFileSync(file, "utf8"), OPTIONS);
    const whole = `${code}\n${statementsFor?.(file, module) ?? ""}\n${WITHOUT_GETTERS}`;
    module._compile(
      SHORTCUTS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), whole),
      file,
    );
  };
}
