import { PartwiseError } from '#planner/errors';
import { parseTimestamp } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import type { FileOptions } from '#planner/plan/source';
import type { Listing, Log } from './log.js';
import { isEnabled } from './properties.js';
import { replay } from './replay.js';

const invalid = (reason: string) => new PartwiseError('INVALID_TIME_TRAVEL_SPEC', reason);

/** The version that `versionAsOf` or `timestampAsOf` asks for, or else the latest. */
export async function chosenVersion(log: Log, listing: Listing, options: FileOptions): Promise<number> {
  const { versionasof: version, timestampasof: timestamp } = options;
  if (version !== undefined && timestamp !== undefined) throw invalid('Give a version or a timestamp, not both.');
  if (timestamp !== undefined) return versionAt(log, listing, timestamp);
  if (version === undefined) return listing.latest;
  if (!/^\d+$/.test(version)) throw invalid(`The version '${version}' is not a whole number from 0.`);
  if (Number(version) <= listing.latest) return Number(version);
  throw log.error('DELTA_VERSION_NOT_FOUND', `has no version ${version}. Its latest is ${listing.latest}`);
}

/** As in Spark, a time after the last commit is refused, since what the table held then may yet change. */
async function versionAt(log: Log, listing: Listing, text: string): Promise<number> {
  const micros = parseTimestamp(text, zoneOf(log.context.timeZone));
  if (micros === null) throw invalid(`'${text}' is not a timestamp.`);
  const wanted = Math.floor(Number(micros) / 1000);
  const shown = (time: number) => new Date(time).toISOString();
  let earliest: number | undefined;
  for await (const { version, time } of commitTimes(log, listing)) {
    if (earliest === undefined && time < wanted) {
      const advice = `was last changed at ${shown(time)}, before ${text}. Ask for version ${version}`;
      throw log.error('DELTA_TIMESTAMP_GREATER_THAN_COMMIT', advice);
    }
    if (time <= wanted) return version;
    earliest = time;
  }
  const since = earliest === undefined ? '' : `. Its log starts at ${shown(earliest)}`;
  throw log.error('DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION', `has no version as early as ${text}${since}`);
}

/** From the latest back. A commit's time is that of its file, made to rise, unless the table keeps times in its commits. */
export async function* commitTimes(log: Log, listing: Listing) {
  const { metaData } = await replay(log, listing);
  const firstWithOwnTime = isEnabled(metaData, 'delta.enableInCommitTimestamps')
    ? Number(metaData.configuration?.['delta.inCommitTimestampEnablementVersion'] ?? 0)
    : Infinity;
  let previous = -Infinity;
  const commits = Array.from(listing.commits, ([version, file]) => {
    previous = Math.max(previous + 1, Math.floor(file.modifiedMs));
    return { version, file, time: previous };
  });
  for (const { version, file, time } of commits.reverse()) {
    const [first] = version >= firstWithOwnTime ? await log.readLines(file) : [];
    yield { version, file, time: first?.commitInfo?.inCommitTimestamp ?? time };
  }
}
