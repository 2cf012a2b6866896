import type { Wait } from "../../kernel/blocked.ts";
import type { Event } from "../../kernel/event.ts";
import { ClaimEvent, newQueue } from "../claim_event.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import { Core } from "../core.ts";
import { Monitor } from "../monitor.ts";
import type { ProcessorJob } from "./processor_job.ts";
import type { Sharing } from "./sharing.ts";

type JobClaim = ClaimEvent<StartedJobs, ProcessorJob, never, void>;

const JOB = defineKind<JobClaim>({
  method: claimMethod("start", "maxRate"),
  role: "activity",
  queue: ({ queue }) => queue,
  fits: () => false,
  take: () => undefined,
  left: ({ monitor }, { ask }) => monitor.engine.retryLater({ retry: () => ask.return() }),
  describe: ({ monitor }) => `a job on ${monitor.quoted}`,
});

/** The jobs that `processor.start()` gives as events, and what `env.blocked()` knows of any job. */
export class StartedJobs extends Core {
  readonly queue = newQueue<JobClaim>();

  constructor(readonly sharing: Sharing) {
    // A monitor of its own, as readers hear of each job through its place.
    const { engine, facility } = sharing.places.monitor;
    super(new Monitor(engine, facility));
  }

  get queueLength(): number {
    return this.queue.size;
  }

  start(job: ProcessorJob, keep: boolean | undefined): JobClaim {
    const claim: JobClaim = new ClaimEvent(JOB, this.monitor, job);
    const step = () => {
      if (!claim.isWaiting) return;
      if (!job.next().done) return (job.value as Event).addCallback(step);
      this.queue.remove(claim);
      this.joined(claim.grant());
    };
    this.queue.add(claim.configure({ keep }));
    step();
    return this.joined(Object.defineProperty(claim, "remaining", { get: () => job.remaining }));
  }

  retry(): void {}

  waiting(): JobClaim[] {
    return this.queue.toArray();
  }

  override hasWaiters(): boolean {
    return this.queueLength > 0 || this.sharing.capacity === 0;
  }

  /** A process that is in `use()` is listed only while it can get no further. */
  override waits(): Wait[] {
    const { sharing, monitor: { facility: resource } } = this;
    const reason = sharing.capacity === 0 ? "its capacity is 0" : undefined;
    const stalled = reason ? sharing.ends().map((end) => [end, sharing.stoppedAt] as const) : [];
    return [...this.waiting().map((claim) => [claim, claim.since] as const), ...stalled]
      .map(([claim, since]) => ({ claim, resource, since, holders: [], reason }));
  }
}
