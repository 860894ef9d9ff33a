import { setTimeout as sleep } from 'node:timers/promises'
import { ignoreError } from '../../model/error.ts'

/** Waits for `ms` and returns true, or returns false as soon as the signal aborts. */
export const pause = async (ms: number, signal?: AbortSignal): Promise<boolean> =>
  (await sleep(ms, true, { signal }).catch(ignoreError('AbortError'))) ?? false
