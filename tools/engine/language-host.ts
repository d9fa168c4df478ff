import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import type * as Grpc from "@grpc/grpc-js";
import * as inlineServer from "@pulumi/pulumi/automation/server";
import { LanguageRuntimeService } from "@pulumi/pulumi/proto/language_grpc_pb";
import { RunResponse, type RunRequest } from "@pulumi/pulumi/proto/language_pb";

/** Pulumi's own copy, which its service definitions belong to. */
const grpc = createRequire(require.resolve("@pulumi/pulumi"))("@grpc/grpc-js") as typeof Grpc;

/** It answers the engine's other calls. Pulumi leaves it out of its declarations. */
const { LanguageServer } = inlineServer as unknown as { LanguageServer: new () => object };

/**
 * Stands in for pulumi-language-nodejs, which an engine built with Go lacks. Like the real one, it runs the
 * project's own `@pulumi/pulumi/cmd/run` in a new process, so the program is found, compiled and loaded as
 * under plain `pulumi up`. It passes no config, does not read the runtime's options, and looks for no plugins.
 */
class StandInHost extends LanguageServer {
  constructor(private readonly env: NodeJS.ProcessEnv) {
    super();
  }

  run(
    { request }: { request: RunRequest },
    reply: (error: Error | null, response?: RunResponse) => void,
  ): void {
    const directory = request.getInfo()?.getProgramDirectory() ?? "";
    const flags = {
      monitor: request.getMonitorAddress(),
      engine: request.getArgsList()[0] ?? "",
      organization: request.getOrganization(),
      project: request.getProject(),
      stack: request.getStack(),
      parallel: request.getParallel(),
      pwd: directory,
    };
    const args = [
      createRequire(path.join(directory, "index.js")).resolve("@pulumi/pulumi/cmd/run"),
      ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
      ...(request.getDryrun() ? ["--dry-run"] : []),
      request.getInfo()?.getEntryPoint() ?? ".",
    ];
    const env = { ...this.env, PULUMI_NODEJS_TYPESCRIPT: "true" };
    spawn(process.execPath, args, { cwd: directory, env, stdio: "inherit" })
      .on("error", reply)
      .on("exit", (code) =>
        reply(null, new RunResponse().setError(code === 0 ? "" : `The program exited with ${String(code)}.`)),
      );
  }
}

export interface LanguageHost {
  /** A project's `runtime` that makes the engine run its program here. */
  runtime: { name: string; options: { address: string } };
  stop: () => void;
}

/** `env` is the whole environment of the programs that it runs. */
export async function startStandInHost(env: NodeJS.ProcessEnv): Promise<LanguageHost> {
  const server = new grpc.Server();
  server.addService(
    LanguageRuntimeService,
    new StandInHost(env) as unknown as Grpc.UntypedServiceImplementation,
  );
  const port = await promisify(server.bindAsync.bind(server))(
    "127.0.0.1:0",
    grpc.ServerCredentials.createInsecure(),
  );
  return {
    runtime: { name: "client", options: { address: `127.0.0.1:${port}` } },
    stop: () => server.forceShutdown(),
  };
}
