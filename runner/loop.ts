import { isFollowUp, type Item } from '../model/item.ts'
import { workingOrder } from '../model/order.ts'

/** The first read, and three re-reads for what arrived meanwhile. */
export const MAX_READS = 4

export type Done = {
  /** The version that the agent got, which is later than the one read if the person has added to it. */
  version: string
  followUps: Item[]
}

/** What the loop works with. Git, agents and the store are behind it. */
export type Desk = {
  /** Gives what needs the agent, in working order. */
  read: (number: number) => Promise<Item[]>
  /** Gives null where the item is no longer there to be done. */
  work: (item: Item, next: Item[]) => Promise<Done | null>
}

/** `tried` holds the versions that are not to be tried again, and grows. */
export async function readAndWork(desk: Desk, tried: Set<string>): Promise<void> {
  for (let number = 1; number <= MAX_READS; number += 1) {
    let queue = (await desk.read(number)).filter(({ version }) => !tried.has(version))
    if (queue.length === 0) return
    for (let item = queue.shift(); item; item = queue.shift()) {
      const done = await desk.work(item, queue)
      if (!done) continue
      tried.add(done.version)
      // Follow-ups of follow-ups wait for the next read, so that a chain of them ends.
      const waits = item.annotation !== undefined && isFollowUp(item.annotation)
      if (!waits && done.followUps.length > 0) queue = workingOrder([...queue, ...done.followUps])
    }
  }
}
