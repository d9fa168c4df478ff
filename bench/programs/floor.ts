// The same data on Pulumi's own class and a provider that does nothing. None of this package's code runs.
import { readFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";

const provider: pulumi.dynamic.ResourceProvider = { create: () => Promise.resolve({ id: "none" }) };

class Idle extends pulumi.dynamic.Resource {}

const schedules = JSON.parse(readFileSync("schedules.json", "utf8")) as Record<string, pulumi.Inputs>;

for (const [name, args] of Object.entries(schedules)) new Idle(provider, name, args);
