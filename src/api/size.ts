import { sizeCluster } from "../advice/size.ts";
import type { SizeOptions } from "../advice/size-problem.ts";
import { type SizeReport, sizeReport } from "../report/json/size.ts";

/** Sizes executors for a cluster, as `sparkwright size --format json` does. Throws `InputError` when nothing fits. */
export function size(options: SizeOptions): SizeReport {
  return sizeReport(sizeCluster(options));
}
