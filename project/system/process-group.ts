import { createWriteStream, mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Readable, Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { execa, execaSync } from 'execa'
import type { Command } from '../../model/config/command.ts'
import { debugError } from '../../model/debug.ts'
import { isError, messageOf } from '../../model/error.ts'

const IS_WINDOWS = process.platform === 'win32'
const GRACE_MS = 3000

export type ProcessOptions = {
  /** A string is run by the shell. An array is a program and its arguments. */
  command: Command
  cwd: string
  /** The program's whole environment. Nothing is added from `process.env`. */
  env: NodeJS.ProcessEnv
  logFile?: string
  appendToLog?: boolean
}

export type ProcessGroup = {
  /** Undefined if the program could not start. */
  pid: number | undefined
  stdin: Writable
  stdout: Readable
  stderr: Readable
  /** Writes to the log file, if there is one. */
  log: (text: string) => void
  /** Resolves after leftover processes are killed. `failure` is null on exit code 0. `code` is a system error's code. */
  ended: Promise<{ failure: string | null; code: string | undefined }>
  /** Kills the program and its descendants at once. */
  kill: () => void
  /** Asks the program and its descendants to end, and kills them if they take too long. */
  stop: () => Promise<void>
}

function killTree(pid: number | undefined, signal: NodeJS.Signals = 'SIGKILL'): void {
  if (pid === undefined) return
  try {
    if (IS_WINDOWS) execaSync('taskkill', ['/pid', String(pid), '/t', '/f'])
    else process.kill(-pid, signal)
  } catch (error) {
    if (!isError(error, 'ESRCH')) debugError(error)
  }
}

/** Kills the descendants of a process that has exited. Does nothing on Windows, where its id may have been reused. */
function killOrphans(pid: number | undefined): void {
  if (!IS_WINDOWS) killTree(pid)
}

/**
 * Kills a process group when this process ends, even by `kill -9`: a watchdog shell waits for a pipe from this process
 * to close. Does nothing on Windows, which ends only direct children. Returns a function that cancels the watchdog.
 */
function killOnExit(pid: number | undefined): () => void {
  if (IS_WINDOWS || pid === undefined) return () => undefined
  const watchdog = execa('/bin/sh', ['-c', `read -r word; [ -n "$word" ] || kill -9 -${pid}`], {
    // The default is this process's working directory, which may be a worktree that has been removed.
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  watchdog.catch(debugError)
  watchdog.unref()
  watchdog.stdin.on('error', debugError)
  return () => watchdog.stdin.end('done\n')
}

/** Starts a program in a process group of its own, so that its descendants outlive neither it nor this process. */
export function startProcessGroup(options: ProcessOptions): ProcessGroup {
  const { command, cwd, env, logFile, appendToLog } = options
  if (logFile) mkdirSync(dirname(logFile), { recursive: true })
  const [program = '', ...args] = [command].flat()
  const child = execa(program, args, {
    cwd,
    env,
    extendEnv: false,
    shell: typeof command === 'string',
    detached: !IS_WINDOWS,
    buffer: false,
    reject: false,
  })
  const { pid, stdin, stdout, stderr } = child
  const cancelWatchdog = killOnExit(pid)
  const file = logFile ? createWriteStream(logFile, { flags: appendToLog ? 'a' : 'w' }) : undefined
  const logged = file && finished(file).catch(debugError)
  let isStopping = false
  stdin.on('error', debugError)
  child.once('exit', () => {
    // During `stop()`, a shell exits before the server that it started has shut down, so nothing is killed yet.
    if (!isStopping) killOrphans(pid)
    // A descendant that left the process group can keep the pipes open, and execa waits for them to close.
    setTimeout(() => [stdout, stderr].forEach((it) => it.destroy()), GRACE_MS).unref()
  })

  const ended = child.then(async ({ exitCode, signal, code, cause }) => {
    killOrphans(pid)
    cancelWatchdog()
    file?.end()
    await logged
    if (pid === undefined) return { failure: `could not start: ${messageOf(cause)}`, code }
    const failure = signal ? `was ended by ${signal}` : `exited with code ${exitCode}`
    return { failure: exitCode === 0 ? null : failure, code }
  })
  // Only a running program is signalled: after it exits, the system may reuse its process id.
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null
  return {
    pid,
    stdin,
    stdout,
    stderr,
    ended,
    log(text) {
      if (file?.writable) file.write(text)
    },
    kill() {
      if (isRunning()) killTree(pid)
    },
    async stop() {
      isStopping = true
      const timer = isRunning() ? setTimeout(() => killTree(pid), GRACE_MS) : undefined
      if (timer) killTree(pid, 'SIGTERM')
      await ended
      clearTimeout(timer)
    },
  }
}
