import { createWriteStream } from 'node:fs'
import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { execa } from 'execa'
import { oneLine } from '../../model/text.ts'
import { IS_WINDOWS, killRemains, killTree, tieToThisProcess } from '../processes.ts'
import { AgentUnavailableError, type Call } from './agent.ts'

const KEPT_STDERR_CHARACTERS = 400

const UNKNOWN_FLAG = /unknown (option|argument)|unexpected argument/i

export const without = (names: string[] = []): NodeJS.ProcessEnv =>
  Object.fromEntries(names.map((name) => [name, undefined]))

type Program = { command: string[]; env?: Record<string, string> | undefined }

export type Pipes = {
  stdin: Writable
  stdout: Readable
  log: (text: string) => void
  /** Ends the program and all that it started. */
  kill: () => void
}

/**
 * Runs an agent's program in the worktree, and leaves none of its processes behind. Throws where it
 * was stopped or could not start. Otherwise gives how it failed, or null after exit code 0.
 */
export async function runAgentProcess(
  { command: [program = '', ...args], env = {} }: Program,
  { worktree, logFile, signal, hidden }: Call,
  talk: (pipes: Pipes) => void,
): Promise<string | null> {
  signal.throwIfAborted()
  const subprocess = execa(program, args, {
    cwd: worktree,
    // Some agents trust `PWD` over their working directory.
    env: { ...without(hidden), ...env, PWD: worktree },
    // Its own process group, so that whatever it starts can be ended with it.
    detached: !IS_WINDOWS,
    buffer: false,
    reject: false,
  })
  const { stdin, stdout, pid } = subprocess
  const kill = (): void => killTree(pid)
  signal.addEventListener('abort', kill)
  const untie = tieToThisProcess(pid)
  // A process that it left running would hold the pipes open.
  subprocess.once('exit', () => killRemains(pid))

  const file = createWriteStream(logFile, { flags: 'a' })
  const logged = finished(file).catch(() => undefined)
  const log = (text: string): void => {
    if (file.writable) file.write(text)
  }
  let stderr = ''
  subprocess.stderr.setEncoding('utf8').on('data', (text: string) => {
    log(text)
    stderr = (stderr + text).slice(-KEPT_STDERR_CHARACTERS)
  })
  stdin.on('error', () => undefined)
  talk({ stdin, stdout, log, kill })

  const ended = await subprocess
  signal.removeEventListener('abort', kill)
  untie()
  file.end()
  await logged

  if (pid === undefined) {
    throw new AgentUnavailableError(
      `Cannot start the agent "${program}" (${ended.code}). Check "agent" in pinloop.config.json.`,
    )
  }
  signal.throwIfAborted()
  if (ended.exitCode === 0) return null
  if (UNKNOWN_FLAG.test(stderr))
    throw new AgentUnavailableError(
      `"${program}" does not know a flag (${oneLine(stderr)}). Update it, and run again.`,
    )
  const how = ended.signal ? `was ended by ${ended.signal}` : `exited with code ${ended.exitCode}`
  return `The agent ${how}${stderr.trim() ? `: ${oneLine(stderr)}` : '.'}`
}

/** Sends one input. `onLine` gets each line of the answer, and gives the lines for the log. */
export function byLines(input: string, onLine: (line: string) => string[]): (pipes: Pipes) => void {
  return ({ stdin, stdout, log }) => {
    stdin.end(input)
    createInterface({ input: stdout, crlfDelay: Infinity }).on('line', (line) => {
      for (const text of onLine(line)) log(`${text}\n`)
    })
  }
}
