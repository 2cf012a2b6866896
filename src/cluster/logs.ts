// A replication's log goes through Redis as a list of pieces, so that no machine holds it whole.
import { randomUUID } from "node:crypto";
import { piecesOf } from "../experiment/logging/spool.ts";
import type { Spooled } from "../experiment/shared/task.ts";
import { KEEP_UNFINISHED, type Link } from "./link.ts";

/** Ends each list, so that one which Redis has lost is not taken for a short log. */
const END = "";

export async function uploadLog(link: Link, log: Spooled): Promise<Spooled> {
  const key = randomUUID();
  const list = link.keyOf("log", key);
  const push = (piece: string) =>
    link.redis.multi().rpush(list, piece).expire(list, KEEP_UNFINISHED).exec();
  for await (const piece of piecesOf(log)) if (piece !== END) await push(piece);
  await push(END);
  return { key, cut: log.cut };
}

/** Returns whether it was whole. */
export async function* downloadLog(link: Link, { key }: Spooled): AsyncGenerator<string, boolean> {
  for (let index = 0;; index++) {
    const piece = await link.redis.lindex(link.keyOf("log", key!), index);
    if (piece === END || piece === null) return piece === END;
    yield piece;
  }
}
