import { readFileSync } from 'node:fs'
import { vi } from 'vitest'

export const until = (check) => vi.waitUntil(check, { timeout: 30_000 })

/** A zombie process still accepts signal 0, so on Linux its state is read from `/proc` too. */
export function isRunning(pid) {
  try {
    return (
      process.kill(pid, 0) &&
      !(process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')))
    )
  } catch {
    return false
  }
}
