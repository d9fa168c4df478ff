import { existsSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { ensureEngine } from "../../tools/engine";
import { createLocalStack, type LocalStack } from "../../tools/local-stack";

/** Reports what the provider process sees. It uses nothing from this file, because Pulumi serialises it. */
const witness: pulumi.dynamic.ResourceProvider = {
  create: () => {
    const variables = Object.keys(process.env).filter((name) => name.startsWith("ZUORA_"));
    return Promise.resolve({ id: "witness", outs: { variables } });
  },
};

class Witness extends pulumi.dynamic.Resource {
  declare readonly variables: pulumi.Output<string[]>;

  constructor() {
    super(witness, "witness", { variables: undefined });
  }
}

describe("a local stack", () => {
  let local: LocalStack;

  before(async function () {
    // The first run on a machine may have to build the engine.
    this.timeout(0);
    await ensureEngine();
    process.env.ZUORA_FROM_THE_SHELL = "production";
    local = await createLocalStack({
      env: { ZUORA_FROM_THE_TEST: "emulator" },
      config: { "zuora:clientSecret": { value: "hush", secret: true } },
      program: async () => ({ variables: new Witness().variables }),
    });
  });

  after(async () => {
    delete process.env.ZUORA_FROM_THE_SHELL;
    await local.dispose();
  });

  it("gives the provider the test's Zuora variables and not the shell's", async () => {
    const { outputs } = await local.stack.up();
    expect(outputs).to.deep.equal({ variables: { value: ["ZUORA_FROM_THE_TEST"], secret: false } });
  });

  it("still decrypts a secret output", async () => {
    const program = async () => ({ secret: new pulumi.Config("zuora").requireSecret("clientSecret") });
    const { outputs } = await local.stack.up({ program });
    expect(outputs).to.deep.equal({ secret: { value: "hush", secret: true } });
  });

  it("removes its folders when disposed of", async () => {
    await local.dispose();
    expect([local.workDir, local.stack.workspace.pulumiHome!].filter(existsSync)).to.deep.equal([]);
  });
});
