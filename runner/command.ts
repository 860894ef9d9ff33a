import type { ChildProcessWithoutNullStreams } from 'node:child_process'
import { createWriteStream, mkdirSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
// Node's own cannot start the `.cmd` files that packages' commands are on Windows.
import spawn from 'cross-spawn'
import type { Command } from '../model/config/command.ts'
import { foldersUp } from '../server/project/layout.ts'
import { IS_WINDOWS, killRemains, killTree, tieToThisProcess } from './processes.ts'

const KEPT_CHARACTERS = 256 * 1024
const GRACE_MS = 3000

export type Launch = { command: Command; cwd: string; env: NodeJS.ProcessEnv; logFile?: string }

/** One of the project's own commands: a check, a service or a step. */
export type Started = {
  pid: number | undefined
  /** How it failed, or null after exit code 0. It leaves no process behind. */
  ended: Promise<string | null>
  output: () => string
  stdout: () => string
  stop: () => Promise<void>
}

/** The environment that a person's shell would give. Vite sets `NODE_ENV` in its own process. */
export function ownEnvironment(): NodeJS.ProcessEnv {
  const { NODE_ENV, ...rest } = process.env
  return NODE_ENV === 'development' ? rest : { ...process.env }
}

export function lastLines(text: string, count = 15): string {
  return text
    .trimEnd()
    .split(/\r?\n/)
    .slice(-count)
    .map((line) => line.slice(0, 400))
    .join('\n')
}

/** As in an npm script, the installed packages' commands are on `PATH`. */
export function startCommand({ command, cwd, env, logFile }: Launch): Started {
  const [program = '', ...args] = [command].flat()
  const key = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH'
  const path = [
    ...foldersUp(cwd).map((folder) => join(folder, 'node_modules', '.bin')),
    env[key],
  ].join(delimiter)
  const child = spawn(program, args, {
    cwd,
    env: { ...env, [key]: path },
    shell: typeof command === 'string',
    detached: !IS_WINDOWS,
    windowsHide: true,
  }) as ChildProcessWithoutNullStreams
  const untie = tieToThisProcess(child.pid)
  if (logFile) mkdirSync(dirname(logFile), { recursive: true })
  const log = logFile ? createWriteStream(logFile).on('error', () => undefined) : undefined
  let [output, stdout] = ['', '']
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      const text = stripVTControlCharacters(chunk)
      log?.write(text)
      output = (output + text).slice(-KEPT_CHARACTERS)
      if (stream === child.stdout) stdout = (stdout + text).slice(-KEPT_CHARACTERS)
    })
  }
  let isStopping = false
  const ended = new Promise<string | null>((resolve) => {
    child.once('error', (error) => resolve(`could not start: ${error.message}`))
    child.once('exit', () => {
      // A shell ends before the server that it started has shut down.
      if (!isStopping) killRemains(child.pid)
      // A process that left the group may hold the pipes open.
      setTimeout(() => [child.stdout, child.stderr].forEach((it) => it.destroy()), GRACE_MS).unref()
    })
    child.once('close', (code, signal) =>
      resolve(code === 0 ? null : signal ? `was ended by ${signal}` : `exited with code ${code}`),
    )
  }).finally(() => {
    killRemains(child.pid)
    untie()
    log?.end()
  })
  return {
    pid: child.pid,
    ended,
    output: () => output,
    stdout: () => stdout,
    async stop() {
      // Once it has ended, its id may be another process's.
      const isRunning = child.exitCode === null && child.signalCode === null
      isStopping = true
      if (isRunning) killTree(child.pid, 'SIGTERM')
      const timer = isRunning ? setTimeout(() => killTree(child.pid), GRACE_MS) : undefined
      await ended
      clearTimeout(timer)
    },
  }
}

export type Finished = { failure: string | null; output: string; stdout: string }

/** Runs a command to its end, or stops it when its time is up or the signal aborts. */
export async function runCommand(
  launch: Launch,
  { seconds, signal }: { seconds?: number; signal?: AbortSignal },
): Promise<Finished> {
  signal?.throwIfAborted()
  const started = startCommand(launch)
  const stop = (): void => void started.stop()
  const late = seconds ? AbortSignal.timeout(Math.ceil(seconds * 1000)) : undefined
  for (const each of [signal, late]) each?.addEventListener('abort', stop)
  const failure = await started.ended
  for (const each of [signal, late]) each?.removeEventListener('abort', stop)
  signal?.throwIfAborted()
  return {
    failure: late?.aborted ? `did not finish in ${seconds} s` : failure,
    output: started.output(),
    stdout: started.stdout(),
  }
}
