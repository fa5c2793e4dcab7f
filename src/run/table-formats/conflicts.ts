/** Delta's exceptions for a commit that lost to another, then Iceberg's. */
const CONFLICT =
  /\b(?:Concurrent(?:Append|DeleteRead|DeleteDelete|Write|Transaction)|MetadataChanged|ProtocolChanged)Exception|\[DELTA_CONCURRENT_|CommitFailedException|ValidationException: (?:Found (?:new )?conflicting|Cannot commit|Missing required files)/;

export function isConflict(failure: string | undefined): boolean {
  return CONFLICT.test(failure?.slice(0, 600) ?? "");
}
