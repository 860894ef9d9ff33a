import { spawn, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'

export const IS_WINDOWS = process.platform === 'win32'

/** Reads a process's start time from `/proc`. Returns undefined for a dead or zombie process, or without `/proc`. */
function startTimeOf(pid: number): string | undefined {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ')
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

/** Kills a process and its descendants. The process must have been started `detached`, as a group leader. */
export function killTree(pid: number | undefined, signal: NodeJS.Signals = 'SIGKILL'): void {
  if (pid === undefined) return
  try {
    if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true })
    else process.kill(-pid, signal)
  } catch (error) {
    if (!isError(error, 'ESRCH')) debugError(error)
  }
}

/** Kills the descendants of a process that has exited. Does nothing on Windows, where its id may have been reused. */
export function killOrphans(pid: number | undefined): void {
  if (!IS_WINDOWS) killTree(pid)
}

/**
 * Kills a process group when this process ends, even by `kill -9`: a watchdog shell waits for a pipe from this process
 * to close. Does nothing on Windows, which ends only direct children. Returns a function that cancels the watchdog.
 */
export function killOnExit(pid: number | undefined): () => void {
  if (IS_WINDOWS || pid === undefined) return () => undefined
  const watchdog = spawn('/bin/sh', ['-c', `read -r word; [ -n "$word" ] || kill -9 -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  watchdog.on('error', debugError).unref()
  watchdog.stdin.on('error', debugError)
  return () => watchdog.stdin.end('done\n')
}
