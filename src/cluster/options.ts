/** How to reach the cluster. */
export interface ClusterOptions {
  /** `redis://[user:password@]host[:port][/database]`, or `rediss://` for TLS. */
  redis: string;
  /** Told what a person should know, such as that no worker is there. Default `console.error`. */
  onNotice?: (message: string) => void;
}

/** @internal */
export function noticeOf({ onNotice }: ClusterOptions): (message: string) => void {
  return onNotice ?? ((message) => console.error(message));
}
