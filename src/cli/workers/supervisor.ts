import { once } from "node:events";
import { type Order, supervise } from "../../host/supervisor.ts";

// A process of its own between `tune` and a trial, so that the trial is ended even when `tune` is killed outright.

const orphaned = Promise.race(["disconnect", "SIGTERM", "SIGINT", "SIGHUP"].map((event) => once(process, event)));
process.once("message", async (order: Order) => {
  const account = await supervise(order, Promise.race([orphaned, once(process, "message")]));
  if (process.connected) process.send?.(account, () => process.exit());
  else process.exit();
});
