import Module from "node:module";

/** Adds statements to the end of each module that is loaded from now on, in its own scope. `statementsFor` takes its file and code. */
export function appendToModules(statementsFor) {
  const compile = Module.prototype._compile;
  Module.prototype._compile = function (code, file, ...rest) {
    const statements = statementsFor(file, code, this);
    if (!statements) return compile.call(this, code, file, ...rest);
    // tsx wraps a module in a function.
    const end = code.lastIndexOf("\n})()");
    if (end === -1) throw new Error(`${file} was not compiled in the expected way.`);
    return compile.call(this, `${code.slice(0, end)}\n${statements}${code.slice(end)}`, file, ...rest);
  };
}

/**
 * tsx names every closure as it is made, and puts a getter before every export. Doing without both changes nothing
 * but the time that a long run takes, by about a tenth. Call it before any other use of `appendToModules`.
 */
export function loadLeanModules() {
  appendToModules((file, code) => {
    if (!file.endsWith(".ts") || !code.includes("module.exports=__toCommonJS")) return undefined;
    return `${code.includes("var __name=") ? "__name = (value) => value;" : ""} module.exports = { __esModule: true, ...module.exports };`;
  });
}
