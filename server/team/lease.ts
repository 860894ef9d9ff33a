import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Store } from '../store/store.ts'

/** A dead holder's work goes to another after this long. */
export const LEASE_MS = 10_000
const RENEW_MS = 2000

export type Lease = {
  /** Aborts when the lease has gone to another. */
  lost: AbortSignal
  /** Throws unless it is still held. In a transaction, it stays so until that ends. */
  confirm: (tx?: Store) => Promise<void>
}

/** Does `work` as the only one among all processes. Gives false where another is at it. */
export async function withLease(
  store: Store,
  name: string,
  work: (lease: Lease) => Promise<unknown>,
): Promise<boolean> {
  const holder = randomUUID()
  if (!(await store.takeLease(name, holder, LEASE_MS))) return false
  const [lost, done] = [new AbortController(), new AbortController()]
  async function confirm(tx = store): Promise<void> {
    if (!(await tx.renewLease(name, holder, LEASE_MS)))
      lost.abort(new Error('Another process has taken this over.'))
    lost.signal.throwIfAborted()
  }
  async function renew(): Promise<void> {
    while (await sleep(RENEW_MS, true, { signal: done.signal }).catch(() => false))
      await confirm().catch(() => undefined)
  }
  const renewing = renew()
  try {
    await work({ lost: lost.signal, confirm })
    return true
  } finally {
    done.abort()
    await renewing
    await store.releaseLease(name, holder).catch(() => undefined)
  }
}
