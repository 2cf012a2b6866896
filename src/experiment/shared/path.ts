// The course of one metric in one replication, as a log would have it.

/** Equal slices of time. */
export interface TimeGrid {
  from: number;
  width: number;
}

/** Asks for the first `count` values of a tally after the warm-up, or with a `grid`, its slices. */
export interface PathRequest {
  metric: string;
  count: number;
  grid?: TimeGrid;
}

export interface Path {
  /** The values that were recorded, or the mean in each slice. */
  values: number[];
  /** What was counted as each slice ended. Only a level or a watch's count has them. */
  ends?: number[];
}
