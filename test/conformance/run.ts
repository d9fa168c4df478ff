import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { startEmulator, type Emulator } from "../../emulator";
import { pythonWithZuoraSdk } from "./python";

interface Counts {
  passed: number;
  failed: number;
}

async function main(): Promise<void> {
  const python = pythonWithZuoraSdk();
  // The client declares runHour as a string when it creates items, but as an integer when it adds them.
  const zuora = await startEmulator({ switches: { newItemRunHour: "string-or-integer" } });
  try {
    const { passed, failed } = await runScript(python, zuora);
    console.log(`${passed} passed, ${failed} failed`);
    if (failed > 0 || passed === 0) process.exitCode = 1;
  } finally {
    await zuora.close();
  }
}

async function runScript(python: string, zuora: Emulator): Promise<Counts> {
  const accountNumber = "A00000020";
  for (let order = 1; order <= 20; order++) {
    zuora.addOrder({ accountNumber, orderNumber: `O-${String(order).padStart(8, "0")}`, amount: 800 });
  }
  const payment = zuora.addPayment({ accountNumber, amount: 40 });
  const script = spawn(python, ["-B", join(__dirname, "conformance.py")], {
    env: { ...process.env, ...zuora.env, UNAPPLIED_PAYMENT_ID: payment.id },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [output, [exitCode]] = await Promise.all([text(script.stdout), once(script, "close")]);
  if (exitCode !== 0) throw new Error("The Python script stopped before it had run its checks.");
  return JSON.parse(output) as Counts;
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
