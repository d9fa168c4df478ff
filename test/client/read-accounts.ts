// Reads an account five times, in a process of its own because Node reads NODE_EXTRA_CA_CERTS only at start.
import { z } from "zod";
import { ZuoraClient } from "../../provider/zuora/client";
import { readSettings } from "../../provider/zuora/settings";
import { REAL_SYSTEM } from "../../provider/zuora/system";

async function main() {
  const system = { ...REAL_SYSTEM, timing: { ...REAL_SYSTEM.timing, firstBackoffMs: 1 } };
  const client = new ZuoraClient(
    readSettings(() => undefined, process.env),
    system,
    () => {},
  );
  for (let n = 0; n < 5; n++) await client.get("/v1/accounts/A00000001", z.looseObject({}));
}

main().then(
  () => console.log("done"),
  (error) => console.log(error.message),
);
