import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { LanguageServer } from "@pulumi/pulumi/automation/server";
import { LanguageRuntimeService } from "@pulumi/pulumi/proto/language_grpc_pb";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { version } from "../../package.json";
import { Rig } from "./rig";

const ROOT = path.join(__dirname, "..", "..");
const EXAMPLE = path.join(ROOT, "examples", "gitops-repository");
const FIXTURE = path.join(__dirname, "fixtures", "plan-format-1.json");
const load = createRequire(__filename);

function run(args, options) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [path.join(ROOT, "dist/gitops/cli.js"), ...args],
      options,
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

describe("the zuora-schedules command", () => {
  let cwd;
  before(() => (cwd = mkdtempSync(path.join(tmpdir(), "zuora-shell-"))));
  after(() => rmSync(cwd, { recursive: true }));

  it("prints its version, and help with every command and examples", async () => {
    expect(await run(["--version"])).to.deep.equal({ code: 0, stdout: `${version}\n`, stderr: "" });
    expect((await run(["--help"])).stdout).to.match(
      /plan.*apply.*drift.*export.*doctor.*emulator.*Examples:/s,
    );
    for (const name of ["plan", "apply", "drift", "forecast"])
      expect((await run([name, "--help"])).stdout).to.match(
        new RegExp(`Exits 0.*\n  zuora-schedules ${name} `, "s"),
      );
  });

  const MISTAKES = [
    ["plan", /required option '-s, --stack/],
    ["plann", /Did you mean plan/],
    ["plan -s dev --max-removals 1.5", /whole number/],
    ["plan -s dev --max-change 1,000", /no separators/],
    ["plan -s dev --max-change usd=1 --max-change USD=2", /already set/],
    ["plan -s dev --out --markdown", /Name a file/],
    ["plan -s dev --out missing/plan.json", /Cannot write "missing\/plan.json": there is no such/],
    ["apply plan.json -s dev --markdown ./plan.json", /would overwrite the plan/],
    ["plan -s dev --markdown a --html ./a", /--html would overwrite the file of --markdown/],
    ["plan -s dev --markdown a.md --markdown-limit 32k", /whole number of characters from 4000/],
    ["plan -s dev --markdown-limit 32000", /no effect without --markdown/],
    ["forecast -s dev --months 0", /from 1 to 1200/],
    ["apply absent.json -s dev", /Cannot read "absent.json"/],
    ["drift -s dev", /no Pulumi.yaml in/],
  ];
  for (const [line, cause] of MISTAKES) {
    it(`exits 1 with one message for: ${line}`, async () => {
      const { code, stdout, stderr } = await run(line.split(" "), { cwd });
      expect({ code, stdout }).to.deep.equal({ code: 1, stdout: "" });
      expect(stderr)
        .to.match(/^error: /)
        .and.match(cause)
        .and.not.match(/\n +at /);
    });
  }

  it("says that Pulumi is missing, in the Markdown too", async () => {
    writeFileSync(path.join(cwd, "Pulumi.yaml"), "name: billing\nruntime: nodejs\n");
    const { code, stderr } = await run(["apply", FIXTURE, "-s", "dev", "--markdown", "a.md"], {
      cwd,
      env: { PATH: cwd },
    });
    expect(code).to.equal(1);
    expect(stderr).to.match(/^error: There is no `pulumi` on the PATH/);
    expect(readFileSync(path.join(cwd, "a.md"), "utf8")).to.match(/^## Zuora apply failed.*no `pulumi`/s);
  });
});

/** Stands in for Node's language host: the engine's `client` runtime asks this process to run the program. */
async function serve(program) {
  const grpc = createRequire(load.resolve("@pulumi/pulumi"))("@grpc/grpc-js");
  const server = new grpc.Server();
  server.addService(LanguageRuntimeService, new LanguageServer(program));
  const port = await promisify(server.bindAsync).call(
    server,
    "127.0.0.1:0",
    grpc.ServerCredentials.createInsecure(),
  );
  return { server, address: `127.0.0.1:${port}` };
}

describe("the command on the example repository, on the real engine", () => {
  let rig, host, command;
  const file = (name) => path.join(rig.workDir, name);

  before(async () => {
    rig = await Rig.start();
    host = await serve(async () => {
      for (const name of Object.keys(load.cache)) if (name.startsWith(EXAMPLE)) delete load.cache[name];
      load(path.join(EXAMPLE, "index.ts"));
    });
    const runtime = { name: "client", options: { address: host.address } };
    await rig.stack.workspace.saveProjectSettings({ name: "billing", runtime });
    const { envVars, pulumiHome, pulumiCommand } = rig.stack.workspace;
    const PATH = [path.dirname(pulumiCommand.command), process.env.PATH].join(path.delimiter);
    const env = { ...process.env, ...envVars, PULUMI_HOME: pulumiHome, PATH };
    command = (line) => run(line.split(" "), { cwd: rig.workDir, env });
  });
  after(async () => {
    host.server.forceShutdown();
    await rig.close();
  });

  it("names a stack that does not exist", async () => {
    const { code, stderr } = await command("drift --stack prod");
    expect(code).to.equal(1);
    expect(stderr).to.match(/^error: This project has no stack "prod"/);
  });

  it("shows a plan that is too large, and does not save it", async () => {
    const { code, stderr } = await command(
      "plan -s dev --out plan.json --markdown plan.md --html plan.html --max-change 3249.49",
    );
    expect(code).to.equal(1);
    expect(stderr).to.contain("It moves 3,249.50 USD, and --max-change is 3,249.49 USD.");
    expect(readFileSync(file("plan.md"), "utf8")).to.match(/Refused.*too large.*acme-arrears/s);
    expect(readFileSync(file("plan.html"), "utf8")).to.match(/Refused.*too large.*acme-arrears/s);
    expect(existsSync(file("plan.json"))).to.equal(false);
  });

  it("plans, applies, and then finds no drift", async () => {
    const planned = await command("plan -s dev --out plan.json --max-change 1 --max-change USD=3249.50");
    expect(planned.code, planned.stderr).to.equal(0);
    expect(planned.stdout).to.match(
      /^3 schedules to change: 3 new.\n\nUSD still to collect: 0.00 -> 2,449.50/,
    );
    expect(planned.stderr).to.match(/^Comparing the program with Zuora\n/);
    expect(rig.takeWrites()).to.deep.equal([]);

    const applied = await command("apply plan.json -s dev");
    expect(applied.code, applied.stderr).to.equal(0);
    expect(rig.held("A00000001")).to.deep.equal([["2027-01-15 1000 Pending", "2027-02-15 249.5 Pending"]]);
    expect([rig.held("A00000002")[0].length, rig.zuora.invoiceSchedules().length]).to.deep.equal([12, 1]);
    rig.takeWrites();

    expect(await command("drift -s dev")).to.include({
      code: 0,
      stdout: "Zuora matches the program: 3 schedules checked.\n",
    });
  });

  it("forecasts what was applied, and writes nothing to Zuora", async () => {
    const { code, stdout, stderr } = await command(
      "forecast -s dev --months 2 --csv cash.csv --html cash.html",
    );
    expect(code, stderr).to.equal(0);
    expect(stdout).to.match(/^3 schedules in billing \/ dev.*\n2027-01 +1,100.00 /s);
    expect(readFileSync(file("cash.csv"), "utf8")).to.contain("\n2027-01,USD,collect,1100.00,0\n");
    expect(readFileSync(file("cash.html"), "utf8")).to.contain("Acme Corporation");
    expect(rig.takeWrites()).to.deep.equal([]);
  });

  it("exits 2 on an edit made in Zuora, and leaves it", async () => {
    const { id } = rig.schedulesOf("A00000002")[0].items[0];
    await rig.zuora.call("PUT", `/v1/payment-schedule-items/${id}`, { amount: 60 });
    const { code, stdout } = await command("drift -s dev --markdown drift.md --html drift.html");
    expect(code).to.equal(2);
    expect(stdout)
      .to.match(/^1 schedule changed in Zuora.*\n {2}globex-monthly/)
      .and.not.contain("never applied");
    expect(readFileSync(file("drift.md"), "utf8")).to.match(/60.00\s→\s100.00\sUSD.*undoes an edit/);
    expect(readFileSync(file("drift.html"), "utf8")).to.match(
      /Zuora differs.*60.00 USD on .* goes back to 100.00/s,
    );
    expect(rig.takeWrites()).to.deep.equal([]);
  });
});
