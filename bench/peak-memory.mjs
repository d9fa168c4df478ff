// Preloaded into the provider's process. Pulumi kills that process, so the peak is written as it goes.
import { writeFileSync } from "node:fs";
import { setInterval } from "node:timers";

setInterval(
  () => writeFileSync(process.env.PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS)),
  100,
).unref();
