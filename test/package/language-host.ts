import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import { LanguageServer } from "@pulumi/pulumi/automation/server";
import { LanguageRuntimeService } from "@pulumi/pulumi/proto/language_grpc_pb";
import { RunResponse } from "@pulumi/pulumi/proto/language_pb";

const grpc = createRequire(require.resolve("@pulumi/pulumi"))("@grpc/grpc-js");

/**
 * Stands in for pulumi-language-nodejs, which an engine built with Go lacks. Like the real one, it runs the
 * project's own `@pulumi/pulumi/cmd/run` in a new process, so the program is found, compiled and loaded as
 * under plain `pulumi up`. It does not read the runtime's options or look for plugins.
 */
class StandInHost extends LanguageServer {
  constructor(env) {
    super(undefined);
    this.env = env;
  }

  async run({ request }, reply) {
    const directory = request.getInfo().getProgramDirectory();
    const flags = {
      monitor: request.getMonitorAddress(),
      engine: request.getArgsList()[0],
      organization: request.getOrganization(),
      project: request.getProject(),
      stack: request.getStack(),
      pwd: directory,
    };
    const args = [
      createRequire(path.join(directory, "index.js")).resolve("@pulumi/pulumi/cmd/run"),
      ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
      ...(request.getDryrun() ? ["--dry-run"] : []),
      request.getInfo().getEntryPoint(),
    ];
    const env = { ...this.env, PULUMI_NODEJS_TYPESCRIPT: "true" };
    const [code] = await once(
      spawn(process.execPath, args, { cwd: directory, env, stdio: "inherit" }),
      "exit",
    );
    reply(undefined, new RunResponse().setError(code === 0 ? "" : `The program exited with ${code}.`));
  }
}

/** Calls `use` with the flag that makes the engine run its program through the stand-in. */
export async function withStandInHost(env, use) {
  const server = new grpc.Server();
  server.addService(LanguageRuntimeService, new StandInHost(env));
  const port = await promisify(server.bindAsync).call(
    server,
    "127.0.0.1:0",
    grpc.ServerCredentials.createInsecure(),
  );
  try {
    return await use(`--client=127.0.0.1:${port}`);
  } finally {
    server.forceShutdown();
  }
}
