import { isFollowUp, type Item } from '../../model/runs/item.ts'
import { workingOrder } from '../../model/runs/working-order.ts'

/** A run reads the feedback once, then up to three more times to pick up what arrived while it worked. */
const MAX_READS = 4

export type ItemResult = {
  /** Identifies an item's content as the agent got it, which includes replies made since the run read the feedback. */
  version: string
  followUps: Item[]
}

/** The two steps of the feedback loop. They hide git, agents and the store from the loop itself. */
export type LoopSteps = {
  /** Returns the items that wait for the agent, in working order. */
  read: (number: number) => Promise<Item[]>
  /** Works on one item. Returns null if the item no longer needs work or was claimed by another run. */
  work: (item: Item, next: Item[]) => Promise<ItemResult | null>
}

/** Runs the feedback loop. Item versions in `tried` are skipped, and each version worked on is added to it. */
export async function runLoop(steps: LoopSteps, tried: Set<string>): Promise<void> {
  for (let number = 1; number <= MAX_READS; number += 1) {
    let queue = (await steps.read(number)).filter(({ version }) => !tried.has(version))
    if (queue.length === 0) return
    for (let item = queue.shift(); item; item = queue.shift()) {
      const done = await steps.work(item, queue)
      if (!done) continue
      tried.add(done.version)
      // An agent may add follow-up notes. Those added for a follow-up wait a round, so `MAX_READS` bounds the chain.
      const waits = item.annotation !== undefined && isFollowUp(item.annotation)
      if (!waits && done.followUps.length > 0) queue = workingOrder([...queue, ...done.followUps])
    }
  }
}
