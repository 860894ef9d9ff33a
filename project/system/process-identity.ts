import { readFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'

/** Reads a process's start time from `/proc`. Returns undefined for a dead or zombie process, or without `/proc`. */
function startTimeOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    const [state, ...fields] = stat.replace(/^.*\) /s, '').split(' ')
    return state === 'Z' ? undefined : fields[18]
  } catch (error) {
    return isError(error, 'ENOENT') ? undefined : debugError(error)
  }
}

/** Without `/proc`, the boot time detects process ids from before a reboot. It shifts when the clock is set. */
const bootedAt = (): number => Math.round(Date.now() / 1000 - uptime())
const BOOT = `b${bootedAt()}`
const CLOCK_SLACK_SECONDS = 3600

/** Returns this process's id and start time, which distinguish it from a later process that reuses the id. */
export function ownProcessIdentity(): string {
  return `${process.pid} ${startTimeOf(process.pid) ?? BOOT}`
}

/** A process identity that is never alive. Setting it as a run's lock holder makes the next command recover the run. */
export const DEAD_PROCESS = '0 gone'

export function isAlive(identity: string): boolean {
  const [pid, startTime] = identity.split(' ')
  if (startTime && !startTime.startsWith('b')) return startTimeOf(Number(pid)) === startTime
  if (startTime && bootedAt() - Number(startTime.slice(1)) > CLOCK_SLACK_SECONDS) return false
  try {
    return process.kill(Number(pid), 0)
  } catch (error) {
    return isError(error, 'EPERM')
  }
}

/** Reads the JSON file in which a process published its address. Undefined if that process is no longer alive. */
export function readLiveAddress<Address extends { mark: string }>(
  file: string,
): Address | undefined {
  try {
    const address = JSON.parse(readFileSync(file, 'utf8')) as Address
    return isAlive(address.mark) ? address : undefined
  } catch (error) {
    return isError(error, 'ENOENT') ? undefined : debugError(error)
  }
}
