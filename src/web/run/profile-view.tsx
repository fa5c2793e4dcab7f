import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { formatCount } from "../../base/format.ts";
import type { ItemKind } from "../../profile/model.ts";
import type { ProfileItem } from "../../report/analyze/profile-item.ts";
import { detailsOf, ESTIMATE_NOTE } from "../../report/analyze/profile-rows.ts";
import type { RunPage } from "../../report/page/run-page.ts";
import { shareText, totalTime, wallText } from "../../report/page/timed.ts";
import { ratio } from "../../run/numbers.ts";
import { Jump, Section } from "../parts/section.tsx";
import { type Fill, Legend } from "../parts/strip.tsx";
import { pictureOfItem } from "./pictures.ts";
import type { Selection } from "./selection.ts";

interface ProfileProps {
  page: RunPage;
  select: Selection;
}

interface Group {
  fill: Fill;
  label: string;
  kinds: ItemKind[];
}

const GROUPS: Group[] = [
  { fill: "second", label: "Read and write", kinds: ["scan", "cache", "write", "listing", "commit"] },
  { fill: "main", label: "Compute", kinds: ["join", "aggregate", "sort", "window", "compute", "python", "rdd"] },
  { fill: "third", label: "Shuffle", kinds: ["shuffle"] },
  { fill: "stranded", label: "GC, overhead", kinds: ["gc", "overhead"] },
  { fill: "plain", label: "Driver", kinds: ["startup", "planning", "broadcast", "results", "driver"] },
  { fill: "dotted", label: "Waiting", kinds: ["idle", "waiting"] },
];
const OTHER: Group = { fill: "empty", label: "Other", kinds: [] };
/** So many rows of a list fit the first screen, and each click adds so many. */
const ROWS = { first: 5, more: 20 };

const groupOf = ({ kind }: ProfileItem): Group => GROUPS.find(({ kinds }) => kinds.includes(kind)) ?? OTHER;
const partsOf = (item: ProfileItem): ProfileItem[] => (item.children.length > 0 ? item.children : [item]);

/** All of the run's wall time, ranked. The costliest query or job is open. */
export function ProfileView({ page, select }: ProfileProps): JSX.Element {
  const { profile } = page;
  const parts = profile.flatMap(partsOf);
  const groups = new Set(parts.map(groupOf));
  const keys = [...GROUPS, OTHER].flatMap((group) => (groups.has(group) ? [[group.fill, group.label] as const] : []));
  return (
    <Section
      id="profile"
      title="Where the time went"
      tools={parts.some(({ basis }) => basis === "estimated") && <span class="small muted">{ESTIMATE_NOTE}</span>}
    >
      {profile.length === 0 && <p class="muted">The log covers no time.</p>}
      <Items items={profile} open={profile.find(({ stages }) => stages.length > 0)} page={page} select={select} />
      <Legend keys={keys} />
    </Section>
  );
}

interface ItemsProps extends ProfileProps {
  items: readonly ProfileItem[];
  /** Shown whatever its rank. */
  open?: ProfileItem | undefined;
}

function Items({ items, open, page, select }: ItemsProps): JSX.Element {
  const [count, setCount] = useState(ROWS.first);
  // A single item takes no more room than the row that would stand for it.
  const isShown = (item: ProfileItem, rank: number): boolean =>
    rank < count || item === open || items.length === count + 1;
  const hidden = items.filter((item, rank) => !isShown(item, rank));
  const rest = totalTime(hidden);
  return (
    <ol class="profile">
      {items.map(
        (item, rank) => isShown(item, rank) && <Item key={rank} {...{ item, page, select }} isOpen={item === open} />,
      )}
      {items.length > ROWS.first + 1 && (
        <li key="more" class="more">
          <button type="button" onClick={() => setCount(hidden.length > 0 ? count + ROWS.more : ROWS.first)}>
            <span class="name">{hidden.length > 0 ? `${formatCount(hidden.length)} more` : "Show fewer"}</span>{" "}
            {hidden.length > 0 && (
              <>
                <span>{wallText(rest)}</span> <span>{shareText(rest, page.app.durationMs)}</span>
              </>
            )}
          </button>
        </li>
      )}
    </ol>
  );
}

function Item({ item, isOpen, page, select }: ProfileProps & { item: ProfileItem; isOpen: boolean }): JSX.Element {
  const [expanded, setExpanded] = useState(isOpen);
  if (item.children.length === 0) {
    const { to, show } = pictureOfItem(item, page, select);
    return (
      <li>
        <Jump to={to} onJump={show}>
          <Row item={item} page={page} />
        </Jump>
      </li>
    );
  }
  return (
    <li>
      <button type="button" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
        <Row item={item} page={page} />
      </button>
      {expanded && <Items items={item.children} page={page} select={select} />}
    </li>
  );
}

/** Every bar has the scale of the largest item, and is divided among the item's children. */
function Row({ item, page }: { item: ProfileItem; page: RunPage }): JSX.Element {
  const details = detailsOf(item);
  const longestMs = Math.max(...page.profile.map(({ wallMs }) => wallMs));
  return (
    <>
      <span class="name" title={details ? `${item.name} (${details})` : item.name}>
        <span>{item.name}</span> {details && <span class="muted">{details}</span>}
      </span>{" "}
      <span>{wallText(item)}</span> <span>{shareText(item, page.app.durationMs)}</span>
      <span class="strip" style={{ width: `${100 * ratio(item.wallMs, longestMs)}%` }}>
        {partsOf(item).map((part, rank) => (
          <span
            key={rank}
            class={`fill ${groupOf(part).fill}`}
            style={{ flexGrow: 1000 * ratio(part.wallMs, item.wallMs) }}
          />
        ))}
      </span>
    </>
  );
}
