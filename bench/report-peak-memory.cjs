// Loaded with --require into a measured process.
const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

// On Linux, maxRSS is never below the size of the parent that started the process.
function peakKiB() {
  const own = existsSync(STATUS) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, "utf8"));
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

process.on("exit", () => writeSync(3, String(peakKiB() * 1024)));
