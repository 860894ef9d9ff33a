import { spawn, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { uptime } from 'node:os'

export const IS_WINDOWS = process.platform === 'win32'

/** When a process began, where the system tells. A zombie has none. */
function birthOf(pid: number): string | undefined {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ')
    return state === 'Z' ? undefined : fields[18]
  } catch {
    return undefined
  }
}

/** Without `/proc`, the machine's start tells a process from before a reboot. Setting the clock moves it a little. */
const bootedAt = (): number => Math.round(Date.now() / 1000 - uptime())
const BOOT = `b${bootedAt()}`
const CLOCK_SLACK_SECONDS = 3600

/** Names this process in a way that a later one with the same id does not answer to. */
export function ownMark(): string {
  return `${process.pid} ${birthOf(process.pid) ?? BOOT}`
}

/** The mark of a process that is never alive. */
export const NOBODY = '0 gone'

export function isAlive(mark: string): boolean {
  const [pid, birth] = mark.split(' ')
  if (birth && !birth.startsWith('b')) return birthOf(Number(pid)) === birth
  if (birth && bootedAt() - Number(birth.slice(1)) > CLOCK_SLACK_SECONDS) return false
  try {
    return process.kill(Number(pid), 0)
  } catch (error) {
    return error instanceof Error && 'code' in error && error.code === 'EPERM'
  }
}

/** For a process that was started `detached`, and so leads a group of its own. */
export function killTree(pid: number | undefined, signal: NodeJS.Signals = 'SIGKILL'): void {
  if (pid === undefined) return
  try {
    if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true })
    else process.kill(-pid, signal)
  } catch {
    // It has ended already.
  }
}

/** For one that has ended. Its group keeps its id, but on Windows another process may have that by now. */
export function killRemains(pid: number | undefined): void {
  if (!IS_WINDOWS) killTree(pid)
}

/**
 * Ends a process group when this process ends, even by `kill -9`: a shell waits for the end of a
 * pipe that only this process holds. Windows ends only direct children. Gives a function that calls it off.
 */
export function tieToThisProcess(pid: number | undefined): () => void {
  if (IS_WINDOWS || pid === undefined) return () => undefined
  const guard = spawn('/bin/sh', ['-c', `read -r word; [ -n "$word" ] || kill -9 -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  guard.on('error', () => undefined).unref()
  guard.stdin.on('error', () => undefined)
  return () => guard.stdin.end('done\n')
}
