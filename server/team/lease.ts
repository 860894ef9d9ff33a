import { randomUUID } from 'node:crypto'
import { debugError } from '../../model/debug.ts'
import type { Store } from '../../project/store/store.ts'
import { pause } from '../../project/system/pause.ts'

/** A lease expires this long after its last renewal, so that another process can take over from a dead holder. */
export const LEASE_MS = 10_000
const RENEW_MS = 2000

export type Lease = {
  /** Aborts when another process has acquired the lease. */
  lost: AbortSignal
  /** Renews the lease, or throws if it was lost. Inside a transaction, it cannot be lost until the transaction ends. */
  confirm: (tx?: Store) => Promise<void>
}

/** Runs `work` under a lease that excludes all other processes. Returns false at once if another process holds it. */
export async function withLease(
  store: Store,
  name: string,
  work: (lease: Lease) => Promise<unknown>,
): Promise<boolean> {
  const holder = randomUUID()
  if (!(await store.acquireLease(name, holder, LEASE_MS))) return false
  const [lost, done] = [new AbortController(), new AbortController()]
  async function confirm(tx = store): Promise<void> {
    if (!(await tx.renewLease(name, holder, LEASE_MS)))
      lost.abort(new Error('Another process has taken this over.'))
    lost.signal.throwIfAborted()
  }
  async function renew(): Promise<void> {
    while (await pause(RENEW_MS, done.signal)) await confirm().catch(debugError)
  }
  const renewing = renew()
  try {
    await work({ lost: lost.signal, confirm })
    return true
  } finally {
    done.abort()
    await renewing
    await store.releaseLease(name, holder).catch(debugError)
  }
}
