import { ensureEngine } from "./index";

ensureEngine().then(
  (engineDir) => console.log(engineDir),
  (error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  },
);
